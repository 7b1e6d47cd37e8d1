def codes(result):
    return {caveat.code for caveat in result.warnings}


def compared(result, name):
    (found,) = [comparison for comparison in result.comparisons if comparison.name == name]
    return found
