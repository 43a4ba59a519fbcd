return coroutine.yield()
