"""Why a customer is on no route."""
