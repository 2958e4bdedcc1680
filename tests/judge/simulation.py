"""A route under traffic, driven from one departure in every way that the manual allows.

It is plain recursion on numbers, and shares no code with the judge's timetables.
"""

from itertools import pairwise
from math import inf

import numpy as np

from gpu_ialns import Period
from gpu_ialns.model.problem import travels
from gpu_ialns.model.stops import grace, sites, stays, windows_of
from gpu_ialns.model.vehicles import shift_of

SLACK = 1e-7


def with_periods(problem, seed):
    """Return the problem with up to five periods, of which some touch and some have a matrix."""
    rng, rows = np.random.default_rng([seed, 7]), np.arange(len(problem.ids))
    edges = np.cumsum(rng.integers(10, 110, 6)).tolist()
    has_one_travel = not any(kind.speed or kind.profile for kind in problem.fleet)
    usual, periods = problem.duration(rows[:, None], rows), []
    for start, end in pairwise(edges):
        if periods and rng.random() < 0.3:
            continue
        if has_one_travel and rng.random() < 0.4:
            periods.append(Period(start, end, durations=usual * rng.uniform(0.5, 2.5, usual.shape)))
        else:
            periods.append(Period(start, end, rng.choice([0.5, 0.8, 1.5, 2, 3])))
    return problem.replace(periods=periods)


class Simulation:
    def __init__(self, problem, vehicle_type, rows):
        self.problem, self.kind = problem, problem.fleet[vehicle_type]
        self.shift = shift = shift_of(problem, self.kind)
        self.path = path = [shift.start, *rows, rows[-1] if shift.end is None else shift.end]
        self.usual = travels(problem)[vehicle_type].duration(path[:-1], path[1:]).tolist()
        (service, setup), site = stays(problem, vehicle_type), sites(problem)
        pairs = zip(path, rows, strict=False)
        self.stays = [service[b] + setup[b] * (site[a] != site[b]) for a, b in pairs] + [0]
        self.grace = grace(problem)
        self.earliest = max(shift.opens, self.released(0))

    def released(self, first):
        """Return when the goods are there for the trip that begins with this stop."""
        latest = -inf
        for row in self.path[first + 1 : -1]:
            if row in self.problem.depots:
                break
            latest = max(latest, self.problem.release[row])
        return latest

    def drive(self, leg, now, ahead, until=inf):
        """Return the time, and the share of the leg still ahead, on arrival or at `until`."""
        while ahead > 0 and now < until and self.usual[leg]:
            duration, change = self.usual[leg], until
            for period in self.problem.periods:
                if period.start <= now < period.end:
                    if period.durations is not None:
                        duration = period.durations[self.path[leg], self.path[leg + 1]]
                    duration *= period.factor
                change = min([change, *(t for t in (period.start, period.end) if t > now)])
            if now + ahead * duration <= change:
                return now + ahead * duration, 0
            now, ahead = change, ahead - (change - now) / duration
        return now, ahead * bool(self.usual[leg])

    def cheapest(self, departure, loads):
        """Return the least cost of time and lateness from this departure, or inf."""
        kind, least, service = self.kind, inf, sum(self.stays)
        self.loads = loads
        for finish, driving, lateness in self.from_leg(0, departure, 1, 0, 0, 0):
            totals = finish - departure, driving, driving + service
            limits = kind.max_duration, kind.max_driving, kind.max_work
            if all(total <= limit + SLACK for total, limit in zip(totals, limits, strict=True)):
                cost = kind.duration_cost * totals[0] + kind.driving_cost * driving + lateness
                cost += kind.overtime_cost * max(totals[0] - kind.overtime_after, 0)
                least = min(least, cost + kind.service_cost * service)
        return least

    def from_leg(self, leg, now, ahead, driving, since, taken):
        """Yield the finish, the driving and the price of lateness of each way to go on."""
        breaks, (arrival, _) = self.kind.breaks, self.drive(leg, now, ahead)
        if breaks and breaks[0].after < inf:
            pause = breaks[0]
            due = now + pause.after - since
            if due <= arrival + SLACK:
                halt, left = self.drive(leg, now, ahead, due)
                yield from self.from_leg(leg, halt + pause.length, left, driving + halt - now, 0, 0)
            if due >= arrival - SLACK and self.stays[leg] <= pause.after:
                driving, spare = driving + arrival - now, due - arrival - self.stays[leg]
                if spare >= -SLACK:
                    yield from self.from_stop(leg, arrival, driving, since + arrival - now, 0)
                if spare <= SLACK or self.would_wait(leg, arrival):
                    yield from self.from_stop(leg, arrival + pause.length, driving, 0, 0)
            return
        if taken == len(breaks) or leg < len(self.usual) - 1:
            yield from self.from_stop(leg, arrival, driving + arrival - now, 0, taken)
        for pause in breaks[taken : taken + 1]:
            is_light = np.all(np.less_equal(self.loads[leg], pause.max_load))
            for opens, closes in pause.windows:
                for time in {opens, closes} if is_light and now <= closes + SLACK else ():
                    halt, left = self.drive(leg, now, ahead, time)
                    rested, driven = max(halt, opens) + pause.length, driving + halt - now
                    yield from self.from_leg(leg, rested, left, driven, 0, taken + 1)

    def would_wait(self, leg, now):
        if leg == len(self.usual) - 1:
            return False
        row = self.path[leg + 1]
        if row in self.problem.depots and now + self.stays[leg] <= self.released(leg + 1) + SLACK:
            return True
        windows = windows_of(self.problem, row)
        is_open = any(opens + SLACK < now < closes - SLACK for opens, closes in windows)
        return not is_open and now <= windows[-1][0] + SLACK

    def from_stop(self, leg, now, driving, since, taken):
        if leg == len(self.usual) - 1:
            if now <= self.shift.closes + SLACK:
                yield now, driving, 0
            return
        row = self.path[leg + 1]
        for opens, closes in windows_of(self.problem, row):
            if now <= closes + self.grace[row] + SLACK:
                leaves = max(now, opens) + self.stays[leg]
                if row in self.problem.depots:
                    leaves = max(leaves, self.released(leg + 1))
                price = self.problem.late_cost[row] * max(now - closes, 0) if self.grace[row] else 0
                onward = self.from_leg(leg + 1, leaves, 1, driving, since + self.stays[leg], taken)
                yield from ((end, driven, price + later) for end, driven, later in onward)
            if now < closes - SLACK:
                return
