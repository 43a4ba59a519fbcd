return {
	area = function(side)
		return `{side} squared`
	end,
}
