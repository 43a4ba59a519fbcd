//! The forms that generated programs are made of.
//!
//! In a form, `$` and a letter stands for an expression of a [`Sort`], and the capital letter for a variable of it.
//! `$+n` declares a variable for what follows the form, `$-n` one for the form's own later lines, and `$1` repeats the
//! first name declared or chosen. `$.` is a block, `$:` one that neither calls nor allocates, `$?` a condition that is
//! seldom true, and `@` the number of the case.
//!
//! No form may show an address, the order of hash keys, the sign of a NaN or the length of a table with holes.

/// What an expression is meant to give. Now and then it gives one of the `odd` values, and claims otherwise.
pub struct Sort {
    pub letter: char,
    pub annotation: &'static str,
    /// Forms without further expressions in them.
    pub leaves: &'static str,
    pub forms: &'static str,
    /// Fields of `odd` in the prelude.
    pub odd: &'static str,
}

/// The forms of a list, which are set apart by ` | ` or by a line that starts with `| `.
pub fn alternatives(list: &'static str) -> Vec<&'static str> {
    list.split("\n| ").flat_map(|part| part.split(" | ")).map(str::trim).filter(|form| !form.is_empty()).collect()
}

pub fn sort(letter: char) -> &'static Sort {
    SORTS.iter().find(|sort| sort.letter == letter).unwrap_or_else(|| panic!("no sort has the letter {letter}"))
}

const fn function(letter: char, leaves: &'static str) -> Sort {
    Sort { letter, annotation: "(...any) -> ...any", leaves, forms: "", odd: "hooked many many none" }
}

pub const FUNCTION_SORTS: &str = "fghp";

const SORTS: [Sort; 24] = [
    Sort {
        letter: 'n',
        annotation: "number",
        leaves: "0 | 1 | 2 | 3 | 7 | (-1) | (-5) | 0.5 | (-2.25) | 255 | 1000003 | r | r | (-0) | 2147483647 | 4294967295 | 4294967296
| (-2147483648) | 9007199254740991 | 4503599627370496 | 1e15 | 1e300 | math.huge | (0/0) | 0.1",
        forms: "($n + $n) | ($n - $n) | ($n * $n) | ($n / $n) | ($n // $n) | ($n % $n) | (- $n) | ($n ^ 2) | ($k ^ 3) | (math.abs($n) ^ 0.5)
| $w | $w | $w | $w | ($w / $w) | ($k ^ $k) | $O.x@ | $O.x@ | $o.y@ | ($O.z@ or $n) | ($A[$k] or 0) | ($a[$w] or $n) | $A[1]
| (if $b then $n else $n) | ($b and $n or $n) | $F($n, $n) | $F($w, $k) | $f($n, $n) | ($P($o)) | $O:get@($n) | $o:get@($w)
| (new@($n, $w) + $o).x@ | (-new@($n, $n) + new@($w, $n)):get@($n) | (-$O).y@ | new@($n, $n):get@($n) | ({ $n, $w })[2]
| ({ x@ = $n, y@ = $n }).x@ | (function(a) return a + $N end)($n)
| math.floor($n) | math.ceil($n) | math.round($n) | math.abs($n) | math.sqrt($n) | math.sign($n) | math.min($n, $n)
| math.lerp($n, $n, $n) | math.map($n, $w, $n, $k, $n) | math.max($n, $n, $n) | math.clamp($n, -3, $k) | math.fmod($n, $n) | math.sin($k) | math.rad($n) | floor($n) | math.max($w, $F($n, $n))
| buffer.readf64($U, 16) | buffer.readf32($U, 24) | $v.x | $V.Y | $V.z | vector.dot($v, $v) | vector.magnitude($v)
| integer.tonumber($i) | (tonumber($s) or $n) | assert($n, $s) | (if type($X) == 'number' then $1 else $n) | G@",
        odd: "hooked hooked hooked digits digits digits half zero nan big absent",
    },
    Sort {
        letter: 'w',
        annotation: "number",
        leaves: "0 | 1 | 2 | 3 | 5 | 8 | 31 | 32 | (-1) | (-7) | 256 | 65537 | 2147483648 | 4503599627370495 | 9007199254740992",
        forms: "($w + $w) | ($w - $w) | ($w * $w) | ($w * $k) | ($w // $k) | ($w % $k) | ($w % 7) | ($w // 4) | ($w // 3) | ($w % 16) | (- $w)
| ($w % $w) | ($w // $w) | ($w ^ 2) | $k | $k | #$a | #$s | #$A | rawlen($A) | math.floor($w / $k) | math.abs($w) | math.min($w, $w)
| math.max($w, $w) | math.clamp($w, -9, 300) | bit32.band($w, $w) | bit32.bor($w, $n) | bit32.bxor($w, $w, $w) | bit32.bnot($w)
| bit32.lshift($w, $k) | bit32.rshift($w, $k) | bit32.arshift($w, $w % 70 - 35) | bit32.lshift($w, $w % 70 - 35)
| bit32.rshift($w, $w % 40) | bit32.lrotate($w, $w % 99) | bit32.rrotate($w, $k - 3) | bit32.extract($w, $k, $k) | bit32.countlz($w)
| bit32.replace($w, $w, $k, $k) | bit32.replace($n, $w, $w % 33) | bit32.countrz($w) | bit32.byteswap($w) | band($w, $w) | (string.byte($s, $k) or $w) | ($S:byte($k - 4) or 0) | buffer.readu8($U, $k)
| buffer.readi16($U, $w % 8) | buffer.readi32($U, $k) | buffer.readu32($U, 4) | buffer.len($u) | select('#', $l) | (if $b then $w else $w)
| math.random($k) | math.random(-2, $k)",
        odd: "hooked digits digits half half zero nan big",
    },
    Sort { letter: 'k', annotation: "number", leaves: "1 | 1 | 2 | 2 | 3 | 4 | r", forms: "(bit32.band($w, 3) + 1) | (#$s % 3 + 1)", odd: "half digits zero" },
    Sort {
        letter: 'b',
        annotation: "boolean",
        leaves: "true | false | (r > 2) | (r % 2 == 0)",
        forms: "($n < $n) | ($n <= $n) | ($w > $w) | ($w >= $k) | ($w == $w) | ($n == $n) | ($n ~= $w) | ($s < $s) | ($s >= $s) | ($s == $s)
| ($x == $x) | ($X ~= nil) | ($X == $n) | ($X == $s) | ($o == $o) | ($v == $v) | ($i == $i) | ($X == $i) | (not $x) | (not ($n < $n))
| ($b and $b) | ($b or $b) | (type($x) == 'number') | (typeof($X) ~= 'string') | (type($X) == 'table') | bit32.btest($w, $w)
| math.isnan($n) | math.isinf($n) | math.isfinite($w) | (tonumber($x) == $n) | integer.lt($i, $i) | integer.uge($i, $i) | rawequal($x, $x) | (getmetatable($o) == C@) | ($M[$x] ~= nil) | ($S:sub($K, $2) == 'a')",
        odd: "absent half",
    },
    Sort {
        letter: 's',
        annotation: "string",
        leaves: "'' | 'a' | 'abc' | '10' | 'x@' | 'z@' | '\\0\\255' | 'a string that is too long to be interned, by quite a few bytes'",
        forms: "($s .. $s):sub(-70) | ($s .. $w .. $s):sub(1, 50) | ('k' .. $k) | (`{$n}:{$b}`) | string.sub($s, $k, $k) | $S:sub($k - 4)
| string.sub($S, $K, $2) | $S:sub($w % 9 - 4, $w % 9 - 4) | string.char($w % 256) | tostring($n) | type($x) | typeof($x) | $O.s@
| tostring($b) | tostring($s) | $S:upper() | (if $b then $s else $s) | tostring($v) | tostring($i) | string.rep($S:sub(1, 9), $k)",
        odd: "half half hooked absent",
    },
    Sort {
        letter: 'v',
        annotation: "vector",
        leaves: "vector.create(1, 2, 3) | vector.create(r, -0.1, 0) | vector.one",
        forms: "vector.create($n, $n, $n) | vector.create($w, $k) | ($v + $v) | ($v - $v) | ($v * $n) | ($n * $v) | ($v / $v) | ($v // $k) | (- $v)
| vector.cross($v, $v) | vector.normalize($v) | vector.floor($v) | vector.abs($v) | vector.max($v, $v) | $H($v, $n) | $H($v, $n)
| vector.lerp($v, $v, $n) | vector.clamp($v, -vector.one, $v) | vector.sign($v) | ($O.v@ or $v) | (if $b then $v else $v)",
        odd: "hooked half",
    },
    Sort {
        letter: 'i',
        annotation: "integer",
        leaves: "0i | 1i | 5i | 63i | 64i | (-3i) | 9223372036854775807i",
        forms: "(integer.create($w) or 2i) | (integer.create($n) or 3i) | integer.add($i, $i) | integer.sub($i, $i) | integer.mul($i, $i) | integer.neg($i)
| integer.bxor($i, $i, $i) | integer.band($i, $i) | integer.bnot($i) | integer.lshift($i, $i) | integer.rshift($i, $i)
| integer.arshift($i, $i) | (if $b then $i else $i)",
        odd: "half",
    },
    Sort {
        letter: 'a',
        annotation: "{number}",
        leaves: "({ 1, 2, 3 }) | ({ 0.5, r, -1, 8 }) | table.create(4, r) | ({ 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18 })",
        forms: "({ $n or 0, $w or 0 }) | table.clone($A) | (if $b then $a else $a) | ({ $k, string.byte($s, 1, 3) }) | ($O.a@ or $a)",
        odd: "hooked frozen mixed heir",
    },
    Sort {
        letter: 'o',
        annotation: "{ [string]: any }",
        leaves: "new@(1, 2) | new@(r, 0.5) | setmetatable({ y@ = r, x@ = 3 }, C@) | setmetatable({}, D@)",
        forms: "new@($n, $w) | setmetatable({ x@ = $n, y@ = $n, s@ = $s, next@ = $O }, C@) | setmetatable({ z@ = $n, [$s] = 1, x@ = $w }, D@)
| ($O.next@ or $o) | (if $b then $o else $o) | table.clone($O) | setmetatable({}, { __index = $O }) | setmetatable({ y@ = $n }, { __index = C@ })",
        odd: "hooked hooked frozen heir",
    },
    Sort { letter: 'm', annotation: "{ [any]: any }", leaves: "({}) | ({ a = 1, [2] = 'two' })", forms: "({ [$k] = $x, k1 = $x }) | ({ $l })", odd: "hooked frozen heir" },
    Sort { letter: 'u', annotation: "buffer", leaves: "buffer.create(32)", forms: "", odd: "word" },
    Sort {
        letter: 'x',
        annotation: "any",
        leaves: "nil | false | 1 | 'a' | 2.5",
        forms: "$n | $w | $s | $b | $v | $i | $o | $a | $M[$x] | $M[$k] | $M[$s] | $A[$w] | $O[$s] | $O.z@ | ($x or $x) | ($x and $x) | ($l)
| (if $b then $x else $x) | rawget($M, $x) | (string.byte($s, $k))",
        odd: "hooked other absent no",
    },
    Sort {
        letter: 'l',
        annotation: "",
        leaves: "pass() | pass(1, 'b') | ...",
        forms: "$G($x) | $G($x, $l) | $G($n, $v, $i, $o) | $g($x, $x) | $P($o) | $P($o) | $F($n, $n) | $H($v, $n) | ... | select($k, 1, 2, 3, $l) | select(-1, $x, ...)
| select($k, ...) | pass($x, $l) | string.byte($s, $k) | string.byte($s, $k, $k) | table.unpack($A, 1, $k) | pcall($F, $n, $x) | $O:all@($l)
| $O:get@($F($n, $n)) | assert($n, $x)",
        odd: "",
    },
    // The next seven are for tight loops. Their arrays may get holes, and are used for one call only.
    Sort {
        letter: 't',
        annotation: "number",
        leaves: "$N | $N | $K | $W | 2 | 0.5 | $Z[$j] | $Z[$j] | $Z[$K] | $Q.p@ | $Q.q@ | $Q.t@ | ($Z[$j] or 7) | ($Q.t@ or 7)",
        forms: "($t + $t) | ($t - $t) | ($t * $t) | ($t / $t) | math.abs($t) | math.max($t, $t) | (if $t < $t then $t else $t)",
        odd: "",
    },
    Sort {
        letter: 'j',
        annotation: "number",
        leaves: "$K | $K | $K | $K | 1 | 4 | $K + 1 | $K - 1 | 5 - $K | $W | $W + $K | $K - $W | $K * 2 | $K * $W - 1 | $N + $K | $W * 2 + $K",
        forms: "",
        odd: "",
    },
    Sort {
        letter: 'e',
        annotation: "number",
        leaves: "$Z[$c] | $Z[$c] | $Z[$c] | $N | 2",
        forms: "($e + $e) | ($e - $e) | ($e * $e) | ($e / $e) | (- $e) | math.abs($e) | math.sqrt($e)",
        odd: "",
    },
    Sort { letter: 'c', annotation: "number", leaves: "at | at | at | at + 1 | at - 1 | $W + at", forms: "", odd: "" },
    Sort {
        letter: 'z',
        annotation: "{number}",
        leaves: "{ 1, 2, 3, 4 } | { 0.5, r, -1, 8, 0/0, 6, 7, 8, 9 } | table.create(12, r) | table.create(9, 1.5) | table.create(5, 3)
| table.create(16, 2) | { 3, 1, 4, 1.5, 9, -2, 6, 0, 5, r, 8, 7, -0.5, 11 } | { [0] = 5, 4, 3, 2, 1, 0.5 }",
        forms: "",
        odd: "",
    },
    Sort {
        letter: 'q',
        annotation: "{ [string]: number }",
        leaves: "{ p@ = 1, q@ = 2.5, t@ = r } | { p@ = r, q@ = -1, t@ = 4 } | { p@ = 3, q@ = 0/0, t@ = 5 } | { p@ = half, q@ = 2, t@ = 0 }",
        forms: "$q | $q | $q | $q | $q | $q | { ['t' .. @] = 1, ['q' .. @] = 2, ['p' .. @] = 3 }",
        odd: "",
    },
    Sort { letter: 'y', annotation: "{any}", leaves: "{ $q, $q, $q, $q }", forms: "{ $q, $q, $q, $q, $q }", odd: "" },
    function('f', "math.max | (function(a, b) return a - b end) | (function(a) return a + r end)"),
    function('g', "pass | (function(a, b) return b, a end) | (function(a) if a then return a end end)"),
    function('h', "(function(a, b) return a * b end)"),
    function('p', "(function(o) return o.y@, o end)"),
];

/// They are safe in a main chunk, where an error would end the program.
pub const TOP_DECLARATIONS: &str = "local $+n = $n | local $+w = $w | local $+o = $o | local $+a = $a | local $+x = $x | local $+v = $v | local $+m = $m";

pub const DECLARATIONS: &str = "local $+n = $n | local $+n = $n | local $+w = $w | local $+w = $w | local $+k = $k | local $+s = $s | local $+b = $b
| local $+v = $v | local $+i = $i | local $+a = $a | local $+o = $o | local $+m = $m | local $+u = $u | local $+x = $x
| local $+x, $+x, $+x = $l | local $+x, $+x = $l | local $+n, $+x = $P($o) | local $+x, $+x = string.byte($s, $k, $k) | local $+f = $f
| local $+n, $+w = $n, $w | local $+x";

/// Every case has something to store into.
pub const OBJECTS: &str =
    "local $+o = $o | local $+o, $+a = $o, $a | local $+o, $+m = $o, $m | local $+a, $+u = $a, $u";

pub const FUNCTIONS: &str = "local function $+f($-n, $-n)\n\treturn $n\nend
| local function $+f($-w, $-k)\n$.\n\treturn $w\nend
| local $+f = function($-n, $-w)\n$.\n\treturn $n\nend
| local function $+g($-x, ...)\n$.\n\treturn $x, $l\nend
| local function $+g($-x, $-x)\n\tif $b then return $x end\n\treturn $x, $x, $x\nend
| local function $+g($-x, $-x, $-x, $-x)\n$.\n\treturn $l\nend
| local function $+h($-v, $-n)\n\treturn $v\nend
| local function $+h($-v, $-n)\n$.\n\treturn $v\nend
| local function $+p($-o)\n$.\n\treturn $n, $x\nend
| local function $+p($-o)\n\treturn $n, $v, $i\nend
| local function $+f($-n, $-n, depth)\n\tif (depth or 0) < 2 then return $1($n, $2, (depth or 0) + 1) + $n end\n\treturn $n\nend";

/// Each is called where it is defined, and an error ends that call alone.
pub const SMALL_FUNCTIONS: &str = "local function $+f($-n, $-w)\n\treturn $n\nend report(pcall($1, $n, $w)) report(pcall($1, $n, $w))
| local function $+f($-w, $-k)\n\treturn $w\nend report(pcall($1, $w, $k)) report(pcall($1, $w, $k))
| local function $+f($-w, $-w)\n\treturn $w + $w\nend report(pcall($1, $w, $w)) report(pcall($1, $n, $w))
| local function $+f($-n, $-n)\n\tif $b then return $n end\n\treturn $f($n, $w)\nend report(pcall($1, $n, $n)) report(pcall($1, $w, $k))
| local function $+f($-n, $-w, depth)\n\tif (depth or 0) > 2 then return $n end\n\treturn $1($3, $1($2, $k, 3), (depth or 0) + 1)\nend report(pcall($1, $n, $w))
| local function $+g($-x, $-s)\n\treturn $b, $s\nend report(pcall($1, $x, $s)) report(pcall($1, $x, $s))
| local function $+g($-x, $-w)\n\treturn $w, $g($x, $x)\nend report(pcall($1, $x, $w)) report(pcall($1, $x, $w))
| local function $#($-z, $-z, $-w, $-n)\n\tfor $-k = 1, #$1 do\n$:\n\tend\n\treturn $3, $4\nend do local a, b = $z, $z alter(b, 2, $k * r) report(a, b, pcall($#, a, b, $k - 2, $k / 2)) end
| local function $#($-z, $-z, $-w, $-n)\n\tfor at = 2, #$1 - 1 do $Z[$c] = $e end\nend do local a, b = $z, $z alter(b, 7, $k * r) report(a, b, pcall($#, a, b, $k - 2, $k / 2), pcall($#, a, a, $k - 2, r)) end
| local function $#($-z, $-z, $-w, $-n)\n\tfor at = 2, 8 do $Z[$c], $Z[$c] = $e, $e end\nend do local a, b = $z, $z alter(a, 7, $k * r) report(a, b, pcall($#, a, b, $k - 2, $k / 2), pcall($#, b, b, $k - 2, r)) end
| local function $#(grid, $-z, $-w, $-n)\n\tfor at = 2, 5 do grid[1][at] = grid[2][$c] * $3 + $e; $1[at - 1] = if at == 3 then grid[3] else $e end\nend do local a = { $z, $z, $z } alter(a[2], 4, $k * r) report(pcall($#, a, if r == 3 then a else $z, $k - 2, $k), a) end
| local function $#($-z, $-q, $-w, $-n)\n\tfor $-k = 4, $3 % 3, -1 do\n$:\n\tend\n\treturn $3, $4\nend do local a, b = $z, $q alter(b, 't@', $k * r) report(a, b, pcall($#, a, b, $k, $k)) end
| local function $#($-z, $-z, $-w, $-n)\n\tfor step = 1, 2 do for $-k = 1, 4, step do\n$:\n\tend end\n\treturn $3, $4\nend do local a = $z alter(a, 3, $k * r) report(a, pcall($#, a, a, $k, $k)) end
| local function $#($-y, $-q, $-w, $-n)\n\tfor $-k, $-q in ipairs($1) do\n$:\n\tend\n\treturn $3, $4\nend do local a = $y alter(a[3], 't@', $k * r) report(a, pcall($#, a, a[r % 4 + 1], $k, $k)) end
| local function $#($-y, $-z, $-w, $-n)\n\tfor $-k = 1, 4 do local $-q = $1[$5]\n$:\n\tend\n\treturn $3, $4\nend do local a, b = $y, $z alter(a[2], 'q@', $k * r) report(a, b, pcall($#, a, b, $k, $k)) end";

pub const TIGHT_STATEMENTS: &str = "$N += $t | $N += $t | $N = $t | $Z[$j] = $t | $Z[$K] = $t | $Z[$j] += $t | $Z[$K] *= $t | $Z[$K], $Z[$j] = $t, $t
| $Q.p@ += $t | $Q.q@ = $t | $Q.t@ = $t | $Q.p@, $Q.q@ = $2.q@, $1.p@ | $Q.q@ -= $1.p@ * $t | $W += 1
| if $t > $t then $Z[$j] = $t end | if $t > $t then $Q.t@ = $t end | if $t > 9 then return $t end | if $t < 0 then continue end
| if $t > 9 then error('large') end | if $K == 3 then $Z[$1] = nil end | if $K == 3 then $Q.t@ = nil end";

/// One of these follows each function, so that few go uncalled.
pub const CALLS: &str = "local $+n = $F($n, $n) | $N += $F($w, $k) | emit($F($n, $w)) | local $+x, $+x, $+x = $G($x, $x) | emit($G($x, $l))
| $M = { $x, $G($x, $x) } | local $+v = $H($v, $n) | $V += $H($v, $n) | local $+n, $+x, $+x = $P($o) | emit($x, $P($o)) | emit($l)";

pub const STATEMENTS: &str = "$N = $n | $N = $n | $N += $n | $N *= $n | $N -= $w | $W = $w | $W += $k | $W -= 1 | $W = $1 * 3 + $w | $W *= 1000003 | $W += 100000
| $W = bit32.bxor($1, $w) | $W, $W = $2, $1 + bit32.band($2, $w) + $n | $W = bit32.bor($1 + $w - $W, 0) | $W //= 2 | $S = $s | $B = $b | $V = $v | $V += $v | $I = $i | $I = integer.add($1, $i) | $X = $x | $X = $x | $O = $o | $A = $a
| $N, $N = $n, $n | $N, $W = $n, $F($k, $k) | $O.x@, $W = $N, $F($k, $k) | $W, $W = $2, $1 | $X, $X = $l | $O.x@, $O = $n, $o | $N, $O.y@ = $n, $1 | G@ = $n | G@ += $w
| $O.x@ = $n | $O.x@ += $n | $O.y@ = $w | $O.z@ = $n | $O.z@ = nil | $O.x@ = nil | $O.s@ = $s | $O.v@ = $v | $O.a@ = $a | $O.next@ = $o | $O[$s] = $w
| $O.x@, $O.y@ = $2.y@, $1.x@ | C@.y@ = $n | C@.z@ = $w | D@.x@ = $n | rawset($O, 'x@', $n) | setmetatable($O, D@) | setmetatable($O, C@)
| if $? then C@.get@ = function(self, a) return a end end | if $? then D@.__index = $O end | if $? then table.freeze($O) end
| if $? then $O.get@ = function() return 9, 8 end end | if $? then C@.__newindex = function(_, k) emit(k) end end
| if $? then C@.__add = function(a) return a end end | if $? then C@.__eq = function() return true end end | if $? then $F = (function(a) return a, 1 end) end
| $A[#$1 + 1] = $k | $A[1] = $n or 0 | $A[math.min($k // 1, #$1) + 1] = $w or 0 | $A[1] += $n | if #$A > 2 then $1[#$1] = nil end
| table.insert($A, $n or 1) | if #$A > 2 then $N = table.remove($1) end | table.insert($A, 1, $w or 1)
| $M[$k] = $x | $M[$s] = $x | $M[$w] = $x | $M[$X or 1] = nil | $M.k1 = $x | $M[$i] = $x | $M[$k] = $n; $N = $1[$k] or 0
| buffer.writeu8($U, $k, $w) | buffer.writei16($U, $w % 9, $w) | buffer.writeu32($U, $k, $w) | buffer.writef64($U, 16, $n) | buffer.writef32($U, 24, $n)
| emit($x) | emit($n, $w) | emit($l) | emit($x, $l) | $O:add@($n) | $G($l) | $F($n, $n) | coroutine.yield($x)
| if $? then error($s) end | if $? then error({ $n }) end | if $? then error('up', 2) end | assert(not $?)
| assert(not $?, $S .. $K) | assert($b or r > 1, `{$S} {$B}`) | assert(not $?, string.format('%s %d', $S, $K))
| if $b then break end | if $b then continue end | if $b then return end | if $X then emit($1) end
| if type($X) == 'number' then $N += $1 elseif type($1) == 'string' then $W += #$1 end
| $M[$k] = function() return $n end | for _, f in $M do if type(f) == 'function' then $W += 1 end end
| do local weak, kept = setmetatable({}, { __mode = 'v' }), { $n }; weak[1] = kept; collectgarbage(); emit(weak[1]) end
| emit(debug.info(1, 'l'), debug.info(1, 'n'), debug.info(2, 'l'), type(debug.info(1, 'f')))
| getfenv().G@ = $n";

/// Each shows at once what a wrongly reused load, a repeated store or a lost sign would change.
pub const PROBES: &str = "do local a = $O.x@; $O.x@ = $n; emit(a, $1.x@, $2.x@) end | do local a = $O.y@; $O.y@ += 1; emit(a, $1.y@ + $n, $2.y@) end
| do local a = $O.z@; C@.z@ = $w; emit(a, $1.z@) end | do local a = $O.x@; $O[$s] = $w; emit(a, $1.x@) end
| do local a = $O.z@; setmetatable($O, { __index = { z@ = r } }); emit(a, $1.z@); setmetatable($2, C@) end
| do local a = $A[1]; $A[1] += 1; emit(a, $1[1] * $n, $2[1]) end | do local a = #$A; table.insert($A, 1); emit(a, #$1 + $w, #$2) end
| do local a = $M[$K]; $M[$2] = $x; emit(a, $1[$2]) end | do local a = $N; $1 += 1; $F($k, $k); emit(a, $1 - $n) end
| do local a = buffer.readu8($U, 1); buffer.writeu16($U, 0, a * 256 + 257); emit(a, buffer.readu8($1, 1) + $w) end
| do local a = G@; G@ += 1; emit(a, G@ * $n) end | do local a, b = $l; emit({ $x }); if b then emit(a, b) end end
| do $O.v@ = $v; $1.v@ += $v; local a = $O.v@; $1.v@ *= 2; $O.v@ = $v; emit(a, $1.v@, $2.v@, $3.v@) end
| do local t = { $v, $v, $v }; for i = 1, 3 do t[i] += $v; $X = t[$k] end; local c = table.clone(t); t[$k] = $v; t[1] *= 2; emit(c[1], c[2], t[1], t[2], $1) end
| do local t, last = { $v, $v }; t[1] *= $n; t[2] -= $v; for i, v in t do t[i] = v * 2; if $b then last = v end end; emit(last, t[1], t[2]) end
| do local t = { n = $i }; t.n = integer.add(t.n, $i); local a = t.n; t.n = integer.mul(a, 3i); emit(a, t.n, ({ [5i] = 1 })[$i]) end
| do local at = $n % 9; buffer.writeu8($U, at, 1); buffer.writeu16($1, at + 1, $w); emit(buffer.readu8($1, at - 1), buffer.readu32($1, 4)) end
| do buffer.copy($U, $k, $U, $w % 5, $k % 7); buffer.copy($1, $w % 31, $2, 1, 4); emit(buffer.readu32($1, 0), buffer.readu32($1, 4)); buffer.fill($1, 16, 0) end
| do local at, count = $n, 0; while $A[at] and count < 9 do at += 1; count += 1 end; emit(at, count) end
| do local t, sum = {}, 0; t[$O] = 1; t[$A] = 2; t[$x or 1] = 4; t[$O] = nil; t[$k] = 8; for _, v in t do sum += v end; emit(sum, t[$1]) end
| do local t, key = { [$O] = $n, [$A] = $x }, { $k }; if $b then t[key] = $w end; if $? then setmetatable(t, { __index = $M }) end; for _, k in { $1, $2, key, $o } do emit(t[k]); t[k] = nil; emit(t[k]) end end
| do local all = {}; for i = 1, 3 do all[i] = { u@ = $n, w@ = i } end; alter(all[2], 'u@', $k * r); if $b then table.clear(all[3]) end; for _, t in all do t.w@ = $w; emit(t.u@, t.w@, t.z@) end end
| do local t, v = {}, $v; t.u@ = v * 2; t.w@ = v * 2; $X = t; t.u@ += $v; t.w@ = -v; t.u@ = -v; emit(t.u@, t.w@) end
| do local t = { a = $v, [$s] = $n }; for i = 1, r * r * 4 do t['k' .. i] = i end; for _, k in { 'a', 'k2', $s, $S } do t[k] = if t[k] then $x else $w; emit(t[k], $O[k]) end end
| do local t = { [0] = $n, 1, 2 }; for i = 0, 2 do t[i] = t[(i + $k) % 3] end; emit(t[0], t[2]) end
| do local t = setmetatable({ $n, u@ = $n }, { __newindex = function(_, k) emit(k) end }); t[$k] = $x; t.u@ = $x; t.u@ = $w; t[1] = $w; emit(t[1], t.u@) end
| do local t, seen = { u@ = $n, w@ = $x, t@ = $v }, {}; t.t@ *= 2; for k, v in t do seen[k] = v; if $b then t[k] = nil end end; t.t@ = $v; emit(seen.u@, seen.w@, seen.t@, t.u@) end
| do local lib = { op = math.abs, bits = bit32 }; alter(lib, 'op', $k * r); emit(lib.op($n), lib.bits.band($w, $w)) end
| emit(getmetatable($o) == C@, getmetatable($x) == nil, next($M) == nil, (next({ key = $x })))
| emit($w, $w, $w) | emit($n, $n, $b) | emit($w * ($k - 2), - ($k - 1), ($k - 2) * 0) | emit($s, $x) | emit($v, $i, $l)";

pub const BLOCKS: &str = "if $b then\n$.\nend | if $b then\n$.\nelse\n$.\nend | if $x then\n$.\nelseif $b then\n$.\nend
| emit(pcall(function(...)\n$.\n\treturn $l\nend, $l))
| emit(coroutine.wrap(function($-x)\n$.\n\treturn $x\nend)($x))";

/// `$#` is a counter that nothing else uses.
pub const LOOPS: &str = "for $-k = 1, 4 do\n$.\nend | for $-k = 1, $k do if $1 > 9 then break end\n$.\nend
| for $-w = 3, -2, -1 do\n$.\nend | for $-w = 0, 9, 3 do\n$.\nend
| for $-k = 1, math.min(#$A, 5) do\n$.\nend | for $-n = 0, 1, 0.25 do\n$.\nend
| local $# = 0 for $-w = $w + 0, $w do $# += 1 if $# > 4 then break end\n$.\nend
| local $# = 0 for $-n = $n + 0, $n, $w do $# += 1 if $# > 4 then break end\n$.\nend
| local $# = 0 while $# < 4 do $# += 1\n$.\nend | local $# = 0 while $b and $# < 4 do $# += 1\n$.\nend
| local $# = 0 repeat $# += 1\n$.\nuntil $# > 3 or $b
| for $-k, $-n in ipairs({ $n or 1, 2, $w or 3 }) do\n$.\nend | for $-k, $-x in { 1, $x or 2, $o } do\n$.\nend
| local $# = 0 for $-w, $-n in ipairs($A) do $# += 1 if $# > 4 then break end\n$.\nend
| local $# = 0 for $-w, $-n in table.clone($A) do $# += 1 if $# > 4 then break end\n$.\nend
| local $# = 0 for $-w, $-n in pairs(table.clone($a)) do $# += 1 if $# > 4 then break end\n$.\nend
| for $-s, $-x in next, { key = $x } do\n$.\nend | for $-s in string.gmatch('a b c', '%a') do\n$.\nend
| for $-w, $-x in (function(_, at) if at < 3 then return at + 1, { at } end end), nil, 0 do\n$.\nend";

/// Two classes, of which the second inherits from the first.
pub const CLASSES: &str = "local r = 2
local C@ = { x@ = 1, y@ = 2, s@ = 'c' } C@.__index = C@
local D@ = setmetatable({}, C@) D@.__index = D@
local function new@(x, y) local self = setmetatable({}, C@) self.x@ = x self.y@ = y return self end
function C@:get@(a) return self.x@ + a end
function C@:add@(a) self.y@ += a end
function C@.__add(a, b) return new@(a.x@ + b.x@, a.y@) end
function C@.__unm(a) return new@(-a.x@, a.y@) end
function C@:all@(...) return self.y@, ... end
G@ = 1";
