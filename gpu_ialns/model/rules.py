"""The names of the rules and features that the program asks about, as messages show them."""

# The further rules, which docs/rules.md explains.
TRIPS, RELEASES, SHIPMENTS = "several trips", "release times", "shipments"
WINDOWS, BREAKS, SKILLS = "several windows", "breaks", "skills"
MAX_STOPS, MAX_DRIVING, PRIORITIES = "a limit on stops", "a limit on driving", "priorities"
SETUPS, OWN_SERVICE = "set-up times", "service times by vehicle type"
OWN_TRAVEL, TIME_COSTS, BALANCE = "travel by vehicle type", "costs of time", "balance"
SOFT_WINDOWS, RIDES = "soft windows", "limits on time on board"
BINDINGS, PREFERENCES = "orders bound to a vehicle, driver or depot", "preferences"
POSITIONS, AFTER, LOCKS = "first and last stops", "orders after others", "locked stops"
TOGETHER, APART, ALTERNATIVES = "orders kept together", "orders kept apart", "alternative orders"
TRAFFIC = "travel times that change with the hour"
RELATIONS = {POSITIONS, AFTER, LOCKS, TOGETHER, APART, ALTERNATIVES}
# These make time matter only where something else does.
TIMELESS = {TRIPS, SHIPMENTS, SKILLS, MAX_STOPS, PRIORITIES, SETUPS, OWN_SERVICE, OWN_TRAVEL}
TIMELESS |= {BINDINGS, PREFERENCES, *RELATIONS}

# Features of the plain problem that some formats cannot hold.
MAX_DISTANCE, MAX_DURATION = "a maximum distance", "a maximum duration"
MAX_WORK, OPEN_ROUTES = "a limit on travel plus service", "open routes"
COSTS, EMISSIONS = "fixed costs or costs a unit of distance", "emission factors"
SPLIT = "split orders"
NAMES = "names of vehicle types, drivers or load dimensions"
