local M, list = {}, ...

function M.unreachable(a, b)
	while a do
		if b then break else continue end
		print(1)
	end
	for _ = 1, 2 do
		do break end
		print(2)
	end
	repeat
		if a then return elseif b then error("b") else assert(false) end
		print(3)
		do return end
		print(4)
	until b
	if a then
		error("a")
		return
	elseif b then
		assert()
		print(5)
	end
end

function M.branch(a)
	if a then
		return 1
	end
end
function M.arms(a, b)
	if a then return 1 elseif b then return 2 end
end
function M.empty(a)
	if a then
		return 1
	else
	end
end
M.call = function(a)
	for _ in a do
		return a
	end
	print(a,
		a)
end
print(function(a)
	while true do
		if a then break end
		return 1
	end
end)
function M.endless(a)
	while true do
		for _ in a do break end
		if a then return 1 end
	end
end
function M.once(a)
	repeat return 1 until a
end
function M.raises(a)
	if a then return 1 end
	error("no")
end
function M.inner()
	print(function() return 1 end)
end

for _ = #list, 1 do end
for _ = #list, 0 do end
for _ = 0, #list do end
for _ = 8, 1 do end
for _ = 1, 8.75 do end
for _ = 0.00001, 12345678 do end
for _ = 8, 1, 1 do end

M.a, M.b = 1
M.a, M.b = 1, 2, 3
M.a, M.b, M.c = 1, nil
M.a, M.b = ...
