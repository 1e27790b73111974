"""Reading and writing files. Each module is imported only by the code that needs it."""
