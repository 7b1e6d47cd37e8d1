"""One module a command, holding a function of the same name.

Import anything heavy (numpy included) inside that function, so that `rigkit --help` stays quick.
"""
