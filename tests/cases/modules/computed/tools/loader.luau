return function(path)
	return (require(path))
end
