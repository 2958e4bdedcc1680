"""The constants of the population's search. docs/tuned.md describes the method."""

from dataclasses import dataclass

from gpu_ialns.model.parameters import DEFAULTS, Parameters

Cooling = tuple[float, float]  # an anneal's first and last temperature


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """Every number that the `tuned` preset uses between rounds.

    Temperatures and prices are multiples of the cost scale, the mean cost of an arc between
    customers. "Budget" marks a share of the run's budget, and "anneal" a share of one anneal.
    """

    parameters: Parameters = DEFAULTS  # the user's, for their switches

    # Chains and teams.
    gpu_above: int = 256  # chains at once; an engine that runs more is taken for a GPU
    chains_per_core: int = 16  # at most; they keep a team's threads busy between commits
    usual_rate: int = 200_000  # iterations a second on one core, before any is measured
    gpu_margin: float = 2.0  # times the cores' rate that a GPU needs, as wide batches waste some
    measure_for: float = 0.02  # budget after which the rate is known, and teams are sized
    widest_team: int = 2048  # chains
    crowded_team: int = 256  # chains, beyond which most of a team's patches clash
    anneals_per_team: int = 25  # short ones; teams split until each gets no more
    longest_anneal: int = 65  # times a short one; more budget is better spent on rival teams

    # The plain anneal, which a short budget gets instead of the population.
    plain_iterations: int = 50_000  # of all chains together, at most
    plain_seconds: float = 0.25  # of a time limit, at most
    plain_customers: int = 1000  # at most
    plain_cooling: Cooling = (1.0, 0.1)  # where iterations are ample
    plain_ample_iterations: int = 200  # per customer; with fewer, temperatures are lowered
    plain_ample_exponent: float = 0.25  # of the share of those iterations, which gives the factor
    plain_steps: int = 16  # temperatures
    plain_gpu_problems: int = 8  # at least, for them to share a GPU under a time limit
    plain_gpu_seconds: float = 0.5  # of their time limit, at most

    # Route elimination.
    elimination_temperature: float = 1.0  # held constant
    elimination_patience: float = 0.3  # budget without a success, after which it ends
    elimination_until: float = 0.55  # budget at which it ends in any case
    check_interval: float = 0.015  # budget between two counts of the missing customers
    checks_ahead: int = 5  # intervals over which the fall in that count is extrapolated

    # The prices of missing customers.
    soft_price: float = 10.0  # of each, in a team that must do with fewer routes
    absence_price: float = 0.1  # added for each iteration that a customer is missing
    absences_forgotten: int = 13  # 256ths of those iterations, after each round

    # Long or short anneals, by the number of short ones that the whole budget pays for.
    short_anneals_from: int = 300  # with fewer, one long anneal does better
    short_anneals_from_race: int = 1200  # the same where the long one would be a race
    long_share: float = 0.5  # budget kept for it under fixed costs: short ones seldom free a route

    # The long anneal.
    long_cooling: Cooling = (3.0, 0.32)  # where it has one stage
    long_rounds: int = 200  # that the whole budget would hold
    # With little time, or on long routes, what has melted is seldom rebuilt as well.
    ample_iterations: int = 10_000  # per customer; with fewer, temperatures are lowered
    ample_exponent: float = 0.25  # of the share of those iterations, which gives the factor
    short_route: int = 6  # stops; temperatures fall in proportion on longer routes
    timed_route_exponent: float = 0.5  # of that proportion where windows guide the rebuilding
    least_factor: float = 0.25  # on temperatures, for both reasons together
    # Its stages: a brief anneal shows which rival was lucky while hot, and that plan goes on.
    stages_from: int = 7000  # iterations per customer, for stages or a race; less does worse
    stage_shares: tuple[float, ...] = (0.25, 0.45, 1.0)  # of what is left of the long anneal
    stage_rivals: tuple[int, ...] = (4, 1, 1)  # teams, at least
    stage_coolings: tuple[Cooling, ...] = ((3.0, 0.15), (2.0, 0.2), (1.5, 0.2))  # one a stage
    # The race that replaces the stages in a batch too wide for one team.
    fewest_racers: int = 4  # teams
    racer_chains: int = 250  # in each team, at least; narrower teams gain nothing
    racer_chains_per_customer: float = 0.5  # likewise
    race_cooling: Cooling = (2.0, 0.3)  # of all teams together
    race_rounds: int = 60  # that the whole budget would hold
    replaced_share: float = 0.25  # of the teams, which take the leaders' plans after each round

    # Short anneals. Many of them reach more valleys than one long one does.
    anneal_iterations: float = 1000  # of a team's chains together, at the size below
    anneal_customers: int = 100  # the size of problem that this length is for
    anneal_exponent: int = 3  # of the size, by which the length grows
    shortest_anneal: float = 0.125  # times that length
    rounds_per_anneal: int = 6  # that are asked for
    fewest_rounds: int = 4  # per anneal, where a remote engine makes rounds longer than asked
    first_cooling: Cooling = (1.0, 0.12)  # from the first plan
    short_cooling: Cooling = (0.6, 0.12)  # from a crossed plan

    # Self-tuning temperatures, in doublings of an anneal's first one.
    heatings: tuple[float, ...] = (-0.25, 0.25, -0.75, 0.75)  # that the teams try, in turn
    most_heating: float = 2.0  # or cooling, that can be learnt
    short_learning: float = 0.5  # the rate, after a short anneal
    long_learning: float = 2.0  # and after the rivals' stage, which comes only once

    # The last anneal.
    last_begins: float = 0.94  # budget
    last_parents: int = 4  # the best plans, which are crossed for its starts
    last_cooling: Cooling = (0.3, 0.03)  # after short anneals
    last_cooling_after_long: Cooling = (0.2, 0.01)  # after the long one

    # Selection and crossover.
    afresh_until: float = 0.08  # budget; before it, a small problem's starts have no routes
    archive_size: int = 24  # plans
    diversity: float = 0.33  # share of arcs in which archived plans differ at first; it falls to 0
    most_starts: int = 64  # different ones for an anneal; further teams share them
    starts_per_round: int = 22  # bred ahead, so that all are ready within the fewest rounds
    reduced_share: float = 0.15  # of the starts, which get one route fewer than the best plan

    # The route pool and set covering.
    samples_from: float = 0.3  # anneal after which the current plans' routes are pooled
    most_sampled: int = 32  # plans a round
    most_ended: int = 256  # best plans an anneal; the dearer ones' routes would seldom be kept
    pool_stops: int = 100  # per customer; a larger pool gains nothing
    covers_until: float = 0.45  # anneal after which no team starts from a cover
    cover_share: float = 0.25  # of the teams, at most, that start from covers
    cover_temperature: float = 0.25  # their first, which is low as a cover is good already
    cover_interval: float = 0.1  # budget between coverings, where the search waits for them
    cover_time: float = 0.25  # of all cores' time, at most, for covering on a thread
    cover_pause: float = 0.5  # seconds per second of that covering, at least
    uncovered_price: float = 100  # mean routes that a missing customer costs in the relaxation
    cover_margin: float = 1.0  # mean costs of a customer that it costs in a dive, above its dual
    cover_columns: int = 5  # routes per customer that are kept for the dives
    dives: int = 3  # for each number of routes; more gain nothing
    fixed_from: float = 0.9  # use in the relaxation above which a dive takes a route at once
    pivots: int = 500  # of the simplex method, between checks for a stop

    # Selective search, where so many are missing that the choice of customers is annealed too.
    few_missing: int = 3  # customers; up to so many may still be fitted in
    few_missing_share: float = 0.04  # of the customers, likewise
    selective_price: float = 6.0  # stops' costs, for a marginal customer; it doubles in an anneal
    marginal_quantile: float = 0.25  # of the served customers' points, at most, for such a one
    strict_from: float = 0.8  # anneal after which prices rank plans as the result does
    selective_long_heating: float = 12  # factor on the first temperature, so the choice melts too
    selective_short_heating: float = 4  # the same for short anneals
    selective_short_anneals_from: int = 40  # short anneals; a single one may choose badly
    traded_share: float = 0.15  # of the starts, which begin with a random trade

    # Trades. Work is in tries to insert a customer; an iteration makes some ten, and earns one.
    free_work: int = 40_000  # that need not be earned
    quick_route: int = 40  # stops; on longer routes with timetables, less work is free
    earning_chains: int = 16  # at most; more run on other cores, and all wait for the host
    trade_overhead: int = 1000  # work, for each trade
    success_share: float = 0.25  # of its work, which a trade that is kept is charged
    most_tried: int = 1000  # missing customers in one trade
    tournament: int = 4  # missing customers, the worthiest of whom goes first in one trade in three
    whole_share: float = 0.5  # of the trades, which clear whole routes
    string_share: float = 0.5  # of the routes cleared in part, which lose consecutive stops
    outward_share: float = 0.25  # of the trades, which insert from their first customer outwards
    missing_first_share: float = 0.3  # of the trades, which try the missing before the displaced
