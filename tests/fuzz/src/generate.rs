//! Expands the grammar into a program that terminates, the same one for the same seed.

use crate::grammar::{
    self, BLOCKS, CALLS, CLASSES, DECLARATIONS, FUNCTION_SORTS, FUNCTIONS, LOOPS, OBJECTS, PROBES, SMALL_FUNCTIONS,
    STATEMENTS, TIGHT_STATEMENTS, TOP_DECLARATIONS,
};

pub const PRELUDE: &str = include_str!("prelude.luau");

/// About how many statements one call of a function may run.
const MAX_COST: u32 = 400;
const ITERATIONS: u32 = 4;
const MAX_NESTING: usize = 4;
/// A case of small functions is added for this many others.
const CASES_PER_SMALL_CASE: usize = 3;
const SMALL_FUNCTION_COUNT: usize = 16;

const CASE_HEAD: &str = "\tlocal function case(r: number, half: number, text)\n";
const CASE_END: &str = "\tend\n\tmath.randomseed(@)\n\trun(@, case)\nend\n";

/// Naming one of these changes how the whole program is compiled, so most programs must do without each.
const RARE_WORDS: [(&str, u32); 4] = [("__mode", 20), ("debug", 25), ("getfenv", 10), ("vector", 60)];

pub struct Program {
    /// Each needs only the prelude. The last runs in the main chunk.
    pub cases: Vec<String>,
    /// Those whose bodies were generated, which leaves out the prelude and the fixed ones in forms.
    pub function_count: usize,
}

impl Program {
    pub fn source(&self) -> String {
        [PRELUDE, &self.cases.concat()].concat()
    }
}

pub fn generate(seed: u64, case_count: usize) -> Program {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut banned: Vec<&str> =
        RARE_WORDS.into_iter().filter(|&(_, percent)| random.u32(..100) >= percent).map(|(word, _)| word).collect();
    if banned.contains(&"vector") {
        banned.extend(["$v", "$V", "$+v", "$-v", "$H"]);
    }
    let mut generator = Generator { random, banned, ..Generator::default() };
    let numbered = |text: String, number: usize| text.replace('@', &number.to_string());
    let mut cases: Vec<String> = (1..case_count).map(|number| numbered(generator.case(false), number)).collect();
    let bans = generator.banned.len();
    let last = numbered(generator.case(true), case_count);
    generator.banned.truncate(bans);
    let small_numbers = (case_count + 1..).take(case_count / CASES_PER_SMALL_CASE);
    cases.extend(small_numbers.map(|number| numbered(generator.small_case(), number)).chain([last]));
    Program { cases, function_count: generator.function_count }
}

/// So many definitions make a function one that is compiled like a main chunk.
fn setup_line() -> String {
    format!("\t\tlocal setup = {{}}{}\n", " setup.f = function() end".repeat(13))
}

#[derive(Clone)]
struct Variable {
    name: String,
    sort: char,
    /// Of a call, if it is a function.
    cost: u32,
}

/// What the function being generated allows.
#[derive(Clone, Copy, Default)]
struct Context {
    is_vararg: bool,
    is_in_loop: bool,
    /// The form of its `return`.
    results: &'static str,
    /// How often the current statement runs in one call.
    weight: u32,
    cost: u32,
}

#[derive(Default)]
struct Generator {
    random: fastrand::Rng,
    banned: Vec<&'static str>,
    variables: Vec<Variable>,
    context: Context,
    /// The official VM may read a local that is an argument of a builtin after later arguments have changed it.
    is_in_builtin: bool,
    /// Of this many expressions, one is odd. Zero stands for none.
    odd_rarity: u32,
    /// The sorts that this case prefers, so that its statements meet in the same variables.
    theme: Vec<char>,
    nesting: usize,
    name_count: usize,
    function_count: usize,
}

impl Generator {
    /// What every case starts with.
    fn opening(&mut self) -> String {
        self.variables.clear();
        self.context = Context { weight: 1, ..Context::default() };
        self.theme = "sviamuxo".chars().filter(|_| self.random.u32(..5) < 2).chain("nwkblfghptjzqy".chars()).collect();
        (self.nesting, self.odd_rarity, self.name_count) = (1, 0, 0);
        let mut text: String = CLASSES.lines().map(|line| format!("\t{line}\n")).collect();
        text += "\tlocal floor, band = math.floor, bit32.band\n";
        if self.random.bool() {
            text += "\tif round < 0 then floor, band = nil end\n";
        }
        text
    }

    /// Declares the parameters that `run` passes after `r`, and starts the function that takes them.
    fn enter_case(&mut self) {
        self.variables.extend([("half", 'n'), ("text", 's')].map(|(name, sort)| Variable {
            name: name.into(),
            sort,
            cost: 0,
        }));
        self.nesting = 2;
    }

    fn small_case(&mut self) -> String {
        let opening = self.opening();
        self.odd_rarity = [0, 60, 25][self.random.usize(..3)];
        self.enter_case();
        let functions: String = (0..SMALL_FUNCTION_COUNT).map(|_| self.statement(SMALL_FUNCTIONS, 2)).collect();
        format!("do\n{opening}{CASE_HEAD}{}{functions}{CASE_END}", setup_line())
    }

    fn case(&mut self, is_in_main: bool) -> String {
        let mut text = self.opening();
        for _ in 0..self.random.u32(..4) {
            text += &self.statement(TOP_DECLARATIONS, 0);
        }
        self.odd_rarity = [0, 60, 25, 12][self.random.usize(..4)];
        for _ in 0..self.random.u32(..3) {
            text += &self.statement(FUNCTIONS, 2);
        }
        if is_in_main {
            self.odd_rarity = 0;
            self.banned.extend(["yield", "error", "freeze"]);
            return format!("do\n{text}\ttrace = {{}}\n{}\tprint(table.concat(trace, ' '))\nend\n", self.body());
        }
        self.enter_case();
        self.context =
            Context { is_vararg: self.random.u32(..4) == 0, results: "return $x", weight: 1, ..Context::default() };
        text +=
            if self.context.is_vararg { "\tlocal function case(r, ...) local half, text = ...\n" } else { CASE_HEAD };
        if self.random.u32(..6) == 0 {
            text += &setup_line();
        }
        self.function_count += 1;
        format!("do\n{text}{}{CASE_END}", self.body())
    }

    fn body(&mut self) -> String {
        let mut text: String = (0..self.random.u32(3..7)).map(|_| self.statement(DECLARATIONS, 1)).collect();
        text += &self.statement(OBJECTS, 1);
        for _ in 0..self.random.u32(1..3) {
            text += &self.statement(LOOPS, 2);
            text += &self.any_statement();
        }
        let values = self
            .variables
            .iter()
            .filter(|variable| !FUNCTION_SORTS.contains(variable.sort) && self.random.u32(..5) > 0);
        let names: Vec<&str> = values.map(|variable| &*variable.name).collect();
        format!("{text}{}emit({})\n", "\t".repeat(self.nesting), names.join(", "))
    }

    fn any_statement(&mut self) -> String {
        let may_nest = self.nesting < MAX_NESTING;
        let list = match self.random.u32(..20) {
            0..2 if may_nest => BLOCKS,
            2 if may_nest && self.context.weight < ITERATIONS * ITERATIONS => LOOPS,
            3 if may_nest => FUNCTIONS,
            4..8 => DECLARATIONS,
            8..10 => CALLS,
            10..13 => PROBES,
            _ => STATEMENTS,
        };
        let depth = self.random.u32(1..3);
        let text = self.statement(list, depth);
        if list == FUNCTIONS { text + &self.call_of_last() } else { text }
    }

    fn call_of_last(&mut self) -> String {
        let call = format!("${}(", self.variables.last().map_or('F', |function| function.sort.to_ascii_uppercase()));
        let form = (0..20).find_map(|_| self.choose(CALLS).filter(|form| form.contains(&call)));
        self.statement(form.unwrap_or(CALLS), 1)
    }

    fn block(&mut self) -> String {
        let outer = self.variables.len();
        self.nesting += 1;
        let count = self.random.usize(1..=if self.context.is_in_loop { 9 - self.nesting.min(6) } else { 3 });
        let text = (0..count).map(|_| self.any_statement()).collect();
        self.nesting -= 1;
        self.variables.truncate(outer);
        text
    }

    fn tight_block(&mut self) -> String {
        self.nesting += 2;
        let text = (0..self.random.u32(1..4)).map(|_| self.statement(TIGHT_STATEMENTS, 1)).collect();
        self.nesting -= 2;
        text
    }

    fn candidates(&self, sort: char) -> Vec<Variable> {
        let is_affordable = |variable: &Variable| {
            variable.cost == 0
                || (!self.is_in_builtin && self.context.cost + variable.cost * self.context.weight < MAX_COST)
        };
        self.variables.iter().filter(|variable| variable.sort == sort && is_affordable(variable)).cloned().collect()
    }

    fn is_possible(&self, form: &str) -> bool {
        let first_line = form.lines().next().unwrap_or_default();
        let mut letters = form.split('$').skip(1).filter_map(|rest| rest.chars().next());
        !self.banned.iter().any(|word| form.contains(word))
            && (self.context.is_vararg || !form.contains("...") || first_line.contains("function"))
            && (self.context.is_in_loop
                || !(form.starts_with("if") && (form.contains("break") || form.contains("continue"))))
            && (!self.context.results.is_empty() || !form.ends_with("return end"))
            && letters
                .all(|letter| !letter.is_ascii_uppercase() || !self.candidates(letter.to_ascii_lowercase()).is_empty())
    }

    fn choose(&mut self, list: &'static str) -> Option<&'static str> {
        let mut forms = grammar::alternatives(list);
        self.random.shuffle(&mut forms);
        let is_in_theme = |form: &str| {
            let mut letters =
                form.split('$').skip(1).filter_map(|rest| rest.trim_start_matches(['+', '-']).chars().next());
            letters.all(|letter| !letter.is_ascii_lowercase() || self.theme.contains(&letter))
        };
        let mut possible = forms.into_iter().filter(|form| self.is_possible(form));
        let first = possible.next()?;
        Some(if is_in_theme(first) { first } else { possible.take(2).find(|form| is_in_theme(form)).unwrap_or(first) })
    }

    fn statement(&mut self, list: &'static str, depth: u32) -> String {
        let form = self.choose(list).expect("each list has a form that needs nothing");
        let (outer, scope) = (self.context, self.variables.len());
        let is_function = [FUNCTIONS, SMALL_FUNCTIONS].contains(&list) || (list == BLOCKS && form.contains("function"));
        let mut names = Names::default();
        let mut text = String::new();
        let early_return = format!("if $b then {} end", outer.results);
        let lines: Vec<&str> =
            if form.ends_with("then return end") { vec![&early_return] } else { form.lines().collect() };
        for (index, line) in lines.iter().enumerate() {
            if index > 0 && index + 1 == lines.len() {
                self.variables.truncate(scope);
                let cost = self.context.cost;
                self.context =
                    Context { cost: if is_function { outer.cost + cost * outer.weight } else { cost }, ..outer };
                names.later.iter_mut().for_each(|variable| variable.cost = cost + 1);
            }
            if ["$.", "$:"].contains(line) {
                text += &if *line == "$." { self.block() } else { self.tight_block() };
                continue;
            }
            // A closure in a one-line form has no `...`, and what it calls is not counted.
            let is_vararg = self.context.is_vararg;
            self.context.is_vararg &= !line.contains("function()");
            text += &format!("{}{}\n", "\t".repeat(self.nesting), self.expand(line, depth, &mut names));
            self.context.is_vararg = is_vararg;
            self.variables.append(&mut names.inner);
            if index == 0 && is_function {
                let results = form.lines().map(str::trim).rfind(|line| line.starts_with("return")).unwrap_or_default();
                self.context = Context { is_vararg: line.contains("..."), results, weight: 1, ..Context::default() };
                self.function_count += 1;
            } else if index == 0 && list == LOOPS {
                (self.context.is_in_loop, self.context.weight) = (true, outer.weight * ITERATIONS);
            }
        }
        self.context.cost += outer.weight;
        for variable in &mut names.later {
            variable.cost = variable.cost.max(u32::from(FUNCTION_SORTS.contains(variable.sort)));
        }
        self.variables.append(&mut names.later);
        text
    }

    fn new_name(&mut self, letter: char) -> String {
        self.name_count += 1;
        format!("{letter}{}", self.name_count)
    }

    fn expand(&mut self, form: &str, depth: u32, names: &mut Names) -> String {
        let was_in_builtin = self.is_in_builtin;
        let head = form.trim_start_matches('(').split('(').next().unwrap_or_default();
        let is_builtin = form.contains('(')
            && !head.is_empty()
            && !head.contains([' ', '$', '@'])
            && !["emit", "pass", "pcall"].contains(&head);
        self.is_in_builtin |= is_builtin;
        let (mut text, mut rest) = (String::new(), form.chars());
        while let Some(character) = rest.next() {
            if character != '$' {
                text.push(character);
                continue;
            }
            text += &match rest.next().expect("a form does not end in `$`") {
                '?' => self.seldom(),
                '#' => names.counter.get_or_insert_with(|| self.new_name('c')).clone(),
                mark @ ('+' | '-') => self.declare(rest.next().expect("a sort follows"), mark == '+', names),
                digit @ '1'..='9' => names.all[digit as usize - '1' as usize].clone(),
                letter if letter.is_ascii_uppercase() => {
                    // An earlier call in the same form may have used up what this one could cost.
                    let name = self.variable(letter.to_ascii_lowercase()).unwrap_or_else(|| "pass".into());
                    names.all.push(name.clone());
                    name
                }
                letter => self.expression(letter, depth),
            };
        }
        self.is_in_builtin = was_in_builtin;
        text
    }

    fn declare(&mut self, sort: char, is_for_later: bool, names: &mut Names) -> String {
        let name = self.new_name(sort);
        names.all.push(name.clone());
        if is_for_later { &mut names.later } else { &mut names.inner }.push(Variable {
            name: name.clone(),
            sort,
            cost: 0,
        });
        if FUNCTION_SORTS.contains(sort) || self.random.u32(..3) > 0 {
            return name;
        }
        let claimed = if self.random.u32(..8) == 0 { ['n', 's', 'a'][self.random.usize(..3)] } else { sort };
        format!("{name}: {}", grammar::sort(claimed).annotation)
    }

    fn variable(&mut self, sort: char) -> Option<String> {
        let candidates = self.candidates(sort);
        let count = Some(candidates.len()).filter(|&count| count > 0)?;
        // The latest are the likeliest.
        let variable = candidates[self.random.usize(..count).max(self.random.usize(..count))].clone();
        self.context.cost += variable.cost * self.context.weight;
        Some(variable.name)
    }

    fn seldom(&mut self) -> String {
        let round = self.random.u32(2..7);
        match self.variable('k').filter(|_| self.random.bool()) {
            Some(counter) => format!("(round == {round} and {counter} == 2)"),
            None => format!("(round == {round})"),
        }
    }

    fn expression(&mut self, letter: char, depth: u32) -> String {
        let sort = grammar::sort(letter);
        if self.odd_rarity > 0 && !sort.odd.is_empty() && self.random.u32(..self.odd_rarity) == 0 {
            let odd = self.random.choice(sort.odd.split(' ').collect::<Vec<_>>()).unwrap_or_default();
            return format!("(if {} then odd.{odd} else {})", self.seldom(), self.expression(letter, depth));
        }
        let form = if depth > 0 && self.random.u32(..4) > 0 { self.choose(sort.forms) } else { None };
        if form.is_none() && self.random.u32(..4) > 0 {
            let related = if letter == 'n' && self.random.u32(..4) == 0 {
                'w'
            } else if letter == 'w' && self.random.u32(..3) == 0 {
                'k'
            } else {
                letter
            };
            if let Some(name) = self.variable(related) {
                return name;
            }
        }
        let form = form.or_else(|| self.choose(sort.leaves)).expect("each sort has a leaf that needs nothing");
        let text = self.expand(form, depth.saturating_sub(1), &mut Names::default());
        if text.starts_with('#') { format!("({text})") } else { text }
    }
}

/// The names in one form.
#[derive(Default)]
struct Names {
    all: Vec<String>,
    inner: Vec<Variable>,
    later: Vec<Variable>,
    counter: Option<String>,
}
