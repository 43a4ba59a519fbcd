-- A field's slot is guessed from the constructors. These tables have it elsewhere, or not at all.
local function area(box)
	return box.width * box.height
end
local function label(box)
	return box.label or "none"
end
local function built(...)
	local box = {}
	for index, name in { ... } do box[name] = index + 1 end
	return box
end

local large = built("height", "width")
for index = 1, 300 do large["key" .. index] = index end
local emptied = { label = "gone", width = 7, height = 8 }
emptied.label, emptied.width = nil, nil
local boxes = {
	{ label = "usual", width = 2, height = 3 },
	built("height", "label", "width"),
	built("a", "b", "c", "d", "e", "width", "height"),
	large,
	setmetatable(built("height"), { __index = { label = "inherited", width = 5, height = 0 } }),
	setmetatable(emptied, { __index = function(_, name) return #name end }),
	built("width"),
}
for _ = 1, 2 do
	for _, box in boxes do
		local ok, result = pcall(area, box)
		print(label(box), if ok then result else string.match(result, ": (.*)"))
	end
end
