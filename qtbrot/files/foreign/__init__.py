"""Other programs' formats, one to a module. Reading only parses: nothing is ever run."""
