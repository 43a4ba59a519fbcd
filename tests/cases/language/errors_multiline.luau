-- Which line an error names when its expression or statement spans several.
local none, t = nil, { n = 1 }
function t.self() return t end
local function blame() error("blamed", 2) end
t.blame = blame
local function try(body)
	print(select(2, pcall(body, nil, {})))
end

try(function(x)
	return 1
		+ t.n
		+ x
		+ 2
end)
try(function(x)
	return x
		*
		t.n
end)
try(function(x)
	return (
		t.n
	) - (
		x
	)
end)
try(function(x)
	return "a"
		.. x
		.. "b"
		.. t.n
end)
try(function(x)
	if t.n
		<
		x
	then
		return
	end
end)
try(function(x)
	return t.n == 1
		and t.n
			>= x
end)
try(function(x)
	return -
		x
end)
try(function()
	return t
		.missing
		.field
end)
try(function(x)
	return x[
		t.n
	]
end)
try(function(x)
	x
		.field =
		t.n
end)
try(function(x, y)
	y.a,
	x.b,
	y.c = 1,
		2,
		3
end)
try(function(_, y)
	y.missing
		+=
		t.n
end)
try(function()
	none(
		1,
		t.n
	)
end)
try(function()
	blame(
		t.self(),
		t.n
	)
end)
try(function()
	t:self()
		:self()
		:missing(
			t.n
		)
end)
try(function()
	t.self()
		:blame(
			t.n
		)
		:self()
end)
try(function(x)
	return math.floor(
		x
	)
end)
try(function(x)
	assert(
		x,
		"asserted"
	)
end)
try(function(x)
	return {
		a = 1,
		[x] =
			t.n,
	}
end)
try(function(x)
	for _ = 1,
		x,
		t.n
	do
		print("unreached")
	end
end)
try(function(x)
	for _ in
		x
	do
		print("unreached")
	end
end)
try(function()
	for _ in function(_, n) return if n then blame() else 1 end do
		t.n = 1
	end
end)
