"""Where an order would fit into a plan, in each of some time slots."""
