"""Option chains, in the layouts that exchanges, brokers and data vendors hand out."""
