//! Programs with very many field names, and what compiled code assumes of the runtime's functions.

use crate::project::Project;

/// `count` names that are used more often than those of the hot loop, half before it and half after.
fn with_unrelated_names(count: u32, program: &str) -> Project {
    let reader = |group: u32| {
        let sum: Vec<String> = (100 * group..100 * (group + 1)).map(|n| format!("t.name{n}")).collect();
        format!("if false then local t return {0}, {0}, {0}, {0} end\n", sum.join(", "))
    };
    let [before, after] =
        [0..count / 200, count / 200..count / 100].map(|groups| groups.map(reader).collect::<String>());
    Project::new(&[("app.luau", &format!("{before}{program}\n{after}"))])
}

const HOT: &str = "
local Point = {}
Point.__index = Point
function Point:norm() return self.east * self.east + self.north end
local function total(points)
    local sum = 0
    for _, point in points do sum += point:norm() + (point.height or 0) end
    return sum
end
local points = {}
for i = 1, 100 do points[i] = setmetatable({ east = i, north = 1 }, Point) end
points[1]['hei' .. string.lower('GHT')] = 5
print(total(points), points[7]['ea' .. string.lower('ST')], next(points[2]))";

#[test]
fn no_number_of_names_makes_a_field_a_hashed_key() {
    for count in [6000, 70_000] {
        let project = with_unrelated_names(count, HOT);
        project.luauc("run app.luau").prints("338455\t7\teast\t2\n");
        project.luauc("build app.luau --emit ir -o app.ir").prints("");
        let ir = String::from_utf8(project.read("app.ir")).unwrap();
        assert!(
            ir.contains(r#"GetField "east""#) && ir.contains(r#"GetMethod "norm""#) && !ir.contains("GetKey"),
            "{count}"
        );
    }
}

/// Their rows of inherited fields overlap, and must move as they grow.
#[test]
fn many_classes_keep_their_own_methods() {
    let calls: String = (0..40).map(|n| format!("function(o) return o:m{n}() end,")).collect();
    let source = format!(
        "local calls, objects, wrong = {{ {calls} }}, {{}}, 0
        for c = 1, 3000 do
            local class = {{}}
            for n = 0, 39 do class['m' .. n] = function() return c * 40 + n end end
            objects[c] = setmetatable({{}}, {{ __index = class }})
        end
        for round = 1, 40 do
            for c, object in objects do
                for step = 1, 4 do
                    local n = (c * 7 + round * step) % 40
                    if calls[n + 1](object) ~= c * 40 + n then wrong += 1 end
                end
            end
        end
        print(wrong)"
    );
    Project::new(&[("app.luau", &source)]).luauc("run app.luau").prints("0\n");
}

#[test]
fn a_lookup_that_fills_a_cache_is_not_declared_read_only() {
    let project = Project::new(&[("app.luau", HOT)]);
    project.luauc("build app.luau --emit llvm -o app.ll").prints("");
    let text = String::from_utf8(project.read("app.ll")).unwrap();
    let declaration = text.lines().find(|line| line.starts_with("declare") && line.contains("@luauc_try_field("));
    let group = format!("attributes {} =", declaration.unwrap().rsplit(' ').next().unwrap());
    let attributes = text.lines().find(|line| line.starts_with(&group)).unwrap();
    assert!(attributes.contains("memory(read, inaccessiblemem: readwrite)"), "{attributes}");
    assert!(text.contains("load volatile"));
}
