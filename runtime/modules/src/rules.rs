//! The ways in which hosts differ when they find and load a module.

use crate::encoding::{Field, record};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rules {
    /// `x.luau` beside a folder `x` that has no `init` file is the module `x`, and not ambiguous.
    pub allows_file_beside_folder: bool,
    /// An alias may be a relative path that starts with a name, such as `src/`.
    pub allows_bare_aliases: bool,
    /// A `.luaurc` may give the alias `self` another meaning.
    pub allows_defining_self: bool,
    /// A `.config.luau` can be required, and its aliases count only where no `.luaurc` defines the name.
    pub prefers_luaurc: bool,
    /// A module that exports only types, and returns nothing, gives an empty table.
    pub type_exports_make_a_table: bool,
    /// Requiring a module with a syntax error raises it. Otherwise the message is the module's value.
    pub raises_syntax_errors: bool,
}

record!(Rules {
    allows_file_beside_folder,
    allows_bare_aliases,
    allows_defining_self,
    prefers_luaurc,
    type_exports_make_a_table,
    raises_syntax_errors
});

impl Rules {
    /// Those of the `luau` command.
    pub const OFFICIAL: Rules = Rules {
        allows_file_beside_folder: false,
        allows_bare_aliases: false,
        allows_defining_self: false,
        prefers_luaurc: false,
        type_exports_make_a_table: true,
        raises_syntax_errors: false,
    };
}
