"""Speed and accuracy, each measured beside a peer or a known truth. One module a benchmark."""
