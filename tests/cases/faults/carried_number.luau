-- A loop carries a number both boxed and unboxed, which can send LLVM's peephole optimiser into endless recursion.
local function sweep(start: number, dial, read)
	-- With so many functions in it, this one starts in its generic body and enters the loop with boxed values.
	local setup = {}
	setup.f = function() end setup.f = function() end setup.f = function() end setup.f = function() end
	setup.f = function() end setup.f = function() end setup.f = function() end setup.f = function() end
	setup.f = function() end setup.f = function() end setup.f = function() end setup.f = function() end
	setup.f = function() end
	local angle = math.abs(start)
	local flags = if false then 5i else 0i
	for step = 0, 9, 3 do
		if integer.uge(flags, 63i) then
			angle, step = dial.angle, read(1)
			print(read(255, start))
		end
		dial:turn(math.rad(angle))
	end
end
sweep(90, { turn = function(_, angle) print(angle) end }, print)
