//! The names of the lints, and what a project's configuration says about them.

use std::fmt;

use luauc_syntax::Mode;

macro_rules! lints {
    ($($name:ident)*) => {
        /// `docs/checking.md` describes each. Warnings at one place come in this order.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Lint { $($name),* }

        impl Lint {
            pub const ALL: &[Lint] = &[$(Lint::$name),*];

            pub fn name(self) -> &'static str {
                match self { $(Lint::$name => stringify!($name)),* }
            }
        }
    };
}

lints! {
    UnknownGlobal DeprecatedGlobal GlobalUsedAsLocal LocalShadow SameLineStatement MultiLineStatement LocalUnused
    FunctionUnused ImportUnused BuiltinGlobalWrite PlaceholderRead UnreachableCode UnknownType ForRange
    UnbalancedAssignment ImplicitReturn DuplicateLocal FormatString TableLiteral UninitializedLocal DuplicateFunction
    DeprecatedApi TableOperations DuplicateCondition MisleadingAndOr CommentDirective IntegerParsing
    ComparisonPrecedence RedundantNativeAttribute
}

impl Lint {
    pub fn from_name(name: &str) -> Option<Lint> {
        Lint::ALL.iter().copied().find(|lint| lint.name() == name)
    }
}

impl fmt::Display for Lint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    /// Globals besides the standard library's: the host's, and `globals` of `.luaurc`.
    pub globals: Vec<String>,
    pub enabled: LintSet,
    /// For a file that does not name its own. Where the type checker reports a mistake, the lint for it is off.
    pub mode: Mode,
    /// Keeps `UnknownGlobal` on in nonstrict mode, where `luau-analyze` leaves it to the type checker.
    pub warns_of_nonstrict_globals: bool,
}

/// The default holds every lint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LintSet(u32);

impl Default for LintSet {
    fn default() -> Self {
        LintSet::ALL
    }
}

impl LintSet {
    pub const ALL: LintSet = LintSet((1 << Lint::ALL.len()) - 1);
    pub const NONE: LintSet = LintSet(0);

    pub fn contains(self, lint: Lint) -> bool {
        self.0 >> lint as u32 & 1 == 1
    }

    pub fn set(&mut self, lint: Lint, is_on: bool) {
        self.0 = self.0 & !(1 << lint as u32) | u32::from(is_on) << lint as u32;
    }

    /// Applies one entry of the `lint` table of `.luaurc`, whose key is a lint's name or `*`.
    pub fn configure(&mut self, key: &str, is_on: bool) -> Result<(), UnknownLint> {
        match key {
            "*" => *self = if is_on { LintSet::ALL } else { LintSet::NONE },
            name => self.set(Lint::from_name(name).ok_or_else(|| UnknownLint(name.into()))?, is_on),
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownLint(pub String);

impl fmt::Display for UnknownLint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Unknown lint {}", self.0)
    }
}

impl std::error::Error for UnknownLint {}
