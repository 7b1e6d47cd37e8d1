"""The experiments: `rigkit run some-name` is the `EXPERIMENT` of the module `some_name` here."""
