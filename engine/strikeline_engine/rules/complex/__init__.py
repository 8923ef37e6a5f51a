"""Complex orders: strategies that trade as one, with each other and with their legs."""
