-- no-oracle: luau-analyze does not give the same verdict in every run on a match by a nested tag
--!strict

type Event = { inner: { tag: "a" } } | { inner: { tag: "b" } }

local function _complete(event: Event)
	if event.inner.tag ~= "a" and event.inner.tag ~= "b" then
		local _: never = event
	end
end

local function _incomplete(event: Event)
	if event.inner.tag ~= "a" then
		local _: never = event -- error: could not be converted into 'never'
	end
end
