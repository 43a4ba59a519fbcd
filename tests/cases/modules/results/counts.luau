return { gives_false = 0, gives_nil = 0, throws = 0 }
