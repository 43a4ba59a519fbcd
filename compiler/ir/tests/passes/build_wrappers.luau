-- A function that is defined under a computed name is found by a constant one.
local methods = { count = function() return 1 end }
local module = {}
for name, method in methods do
	module[name] = function() return { method() } end
end
local function f() return #module.count() end
for _ = 1, 2 do print(pcall(f)) end

-- What __index gives for names is not taken for elements.
local matrix = setmetatable({ 1, 2 }, { __index = function(_, key) return methods[key] end })
local function sum() return matrix[1] + matrix[2] end
for _ = 1, 2 do print(pcall(sum), matrix:count()) end

--# after: build
--# check: NewTable
--# after: build sum
--# check: f64 = Add
