// Routes by Clarke and Wright's savings (1964), for a problem without further rules.
//
// Each customer begins on a route of its own, and the two routes whose joining saves most are
// joined, again and again. Each end of a route waits in a heap with its best partner, and looks for
// another only if that one is gone when its turn comes.
#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

// This is the kernel's reader of the tables, with one lane, in a namespace of its own.
#define ialns savings
#define IALNS_WIDTH 1
#include "cpu/batch.h"
#include "cpu/lanes.h"
#include "tables.h"

namespace savings {

// Paessens's (1988) reward for a link that leads to or from the depot. Above 100 it makes routes
// long and thin, as the best plans' are. They cost more at first, but an anneal is slow to reshape
// them.
constexpr int kRadialPercent = 175;
constexpr int kNearShare = 5;  // One in so many customers, at most, is tried as a neighbour.
constexpr size_t kFarPartners = 1024;  // that are sampled from the whole plan, if no neighbour fits
constexpr size_t kTimedFarPartners = 128;  // Windows leave far more ends without a near partner.
constexpr int kTidyInterval = 64;          // samplings

// The totals of a route's customers in one direction, from which those of a longer route follow.
struct Stretch {
  int first, last;
  i64 length;
  i64 work;    // travel and service
  i64 latest;  // arrival at the first
  i64 finish;  // the earliest at the last, however soon the first is reached
};

struct Load {
  i64 deliveries, pickups, peak;

  Load then(const Load& tail) const {
    return {deliveries + tail.deliveries, pickups + tail.pickups,
            std::max(peak + tail.deliveries, pickups + tail.peak)};
  }
};

class Savings {
 public:
  Savings(Tables problem, int vehicle_type, const int* customers, int count)
      : tables(problem), type(vehicle_type) {
    for (int i = 0; i < count; ++i) begin_route(customers[i]);
    for (int i = 0; i < count; ++i) find_partner(customers[i]);
  }

  void join_all() {
    while (!offers.empty()) {
      const auto [saving, one, other] = offers.top();
      offers.pop();
      if (fits(one, other)) {
        join(one, other);
      } else if (may_reverse && fits(other, one)) {
        join(other, one);
      }
      find_partner(one);
    }
  }

  // Lists all routes' customers, each route followed by -1.
  void write(int* stops) {
    for (int first = 0; first < tables->customers; ++first) {
      if (!can_begin[first]) continue;
      can_begin[other_end[first]] = false;
      for (int stop = first, before = -1; stop >= 0;) {
        *stops++ = stop;
        before = std::exchange(stop, before ^ beside[stop]);
      }
      *stops++ = -1;
    }
  }

 private:
  template <class T>
  using ByCustomer = std::vector<T>;

  const Tables tables;
  const int type, depot = tables->first_start + type, dimensions = tables->dimensions;
  const bool may_reverse = tables->symmetric, is_timed = tables->times != kUntimed;
  const size_t size = tables->customers;
  const int near_partners = min(tables->neighbour_count, tables->customers / kNearShare + 1);
  // These describe the route that begins with a customer, if it can be driven that way.
  ByCustomer<char> can_begin = ByCustomer<char>(size);
  ByCustomer<Stretch> stretches = ByCustomer<Stretch>(size);
  std::vector<Load> loads = std::vector<Load>(size * dimensions);
  ByCustomer<int> other_end = ByCustomer<int>(size, -1);  // -1 unless it ends a route
  ByCustomer<int> beside =
      ByCustomer<int>(size);  // the stops before and after, XORed; a depot is -1
  ByCustomer<int> way_out = ByCustomer<int>(size), way_home = way_out;
  ByCustomer<char> has_no_partner = ByCustomer<char>(size);
  std::vector<int> open_ends;  // and some that no longer are
  int samplings = 0;
  std::priority_queue<std::tuple<int, int, int>> offers;  // a saving, an end, and its partner

  Load& load(int first, int dimension) { return loads[size_t(first) * dimensions + dimension]; }

  void begin_route(int customer) {
    const Customer& who = tables.customers()[customer];
    stretches[customer] = {customer, customer, 0, who.service, who.due, who.ready + who.service};
    for (int dimension = 0; dimension < dimensions; ++dimension) {
      const auto [delivery, pickup] = tables.amounts(dimension)[customer];
      load(customer, dimension) = {delivery, pickup, max(delivery, pickup)};
    }
    open_ends.push_back(customer);
    can_begin[customer] = true, other_end[customer] = customer;
    way_out[customer] = tables.distance_from(depot)[customer];
    way_home[customer] = tables.distance_from(customer)[depot];
  }

  Stretch joined(const Stretch& head, const Stretch& tail) const {
    const i64 time = tables.time_from(head.last)[tail.first];
    const bool is_in_time = head.finish + time <= tail.latest;
    return {head.first,
            tail.last,
            head.length + tables.distance_from(head.last)[tail.first] + tail.length,
            head.work + time + tail.work,
            is_in_time ? std::min(head.latest, tail.latest - time - head.work) : -1,
            std::max(tail.finish, head.finish + time + tail.work)};
  }

  bool keeps_limits(const Stretch& route) const {
    const VehicleType& vehicle = tables.type(type);
    const i64 out = tables.time_from(depot)[route.first],
              home = tables.time_from(route.last)[depot];
    const i64 work = out + route.work + home, length = route.length + way_out[route.first];
    const i64 end = std::max(vehicle.opens + work, route.finish + home);
    const i64 leave_by = std::min(route.latest - out, vehicle.closes - work);
    return vehicle.opens <= leave_by && end <= vehicle.closes && work <= vehicle.max_work &&
           std::max(work, end - leave_by) <= vehicle.max_duration &&
           (vehicle.max_distance == kNone || length + way_home[route.last] <= vehicle.max_distance);
  }

  // Whether the route that ends with one customer can go on to that which begins with the other,
  // by all that needs no leg.
  bool may_fit(int last, int first) {
    const int start = other_end[last];
    if (start < 0 || first == start || first == last) return false;
    if (!can_begin[first] || !can_begin[start]) return false;
    for (int dimension = 0; dimension < dimensions; ++dimension) {
      const i64 peak = load(start, dimension).then(load(first, dimension)).peak;
      if (peak > tables.capacity(type, dimension)) return false;
    }
    return stretches[start].finish <= stretches[first].latest;
  }

  bool fits(int last, int first) {
    return may_fit(last, first) &&
           keeps_limits(joined(stretches[other_end[last]], stretches[first]));
  }

  void join(int last, int first) {
    const int start = other_end[last], end = other_end[first];
    const bool is_reversible = may_reverse && fits(first, last);
    const Stretch forward = joined(stretches[start], stretches[first]);
    if (is_reversible) stretches[end] = joined(stretches[end], stretches[last]);
    stretches[start] = forward;
    for (int dimension = 0; dimension < dimensions; ++dimension) {
      const Load whole = load(start, dimension).then(load(first, dimension));
      if (is_reversible) load(end, dimension) = load(end, dimension).then(load(last, dimension));
      load(start, dimension) = whole;
    }
    beside[last] ^= ~first, beside[first] ^= ~last;
    can_begin[last] = can_begin[first] = false, other_end[last] = other_end[first] = -1;
    can_begin[start] = true, can_begin[end] = is_reversible;
    other_end[start] = end, other_end[end] = start;
  }

  void find_partner(int end) {
    if (other_end[end] < 0) return;
    int most = -kNone;
    int best = -1;
    auto consider = [&](int other) {
      const int home = way_home[end], out = way_out[other];
      const int saved = home + out + magnitude(home - out) * i64{kRadialPercent} / 100;
      if (other_end[other] < 0 || saved <= most) return;
      if (!may_fit(end, other) && !(may_reverse && may_fit(other, end))) return;
      const int saving = saved - tables.distance_from(end)[other];
      if (saving > most && (fits(end, other) || (may_reverse && fits(other, end)))) {
        most = saving, best = other;
      }
    };
    for (int i = 1; i < near_partners; ++i) consider(tables.neighbours(end)[i]);
    if (best < 0) sample_ends(end, consider);
    if (best >= 0) offers.emplace(most, end, best);
    has_no_partner[end] = best < 0;
  }

  // Visits ends from all over the plan. Without them, the last route in each remote village would
  // stay part empty, which costs most where the depot is far.
  template <class Visit>
  void sample_ends(int salt, Visit visit) {
    if (++samplings % kTidyInterval == 0) {
      auto is_closed = [&](int end) { return other_end[end] < 0 || has_no_partner[end]; };
      open_ends.erase(std::remove_if(open_ends.begin(), open_ends.end(), is_closed),
                      open_ends.end());
    }
    const size_t step = open_ends.size() / (is_timed ? kTimedFarPartners : kFarPartners) + 1;
    for (size_t i = salt % step; i < open_ends.size(); i += step) visit(open_ends[i]);
  }
};

}  // namespace savings

// Joins these customers into routes for a vehicle type, which must be able to serve each alone.
// `stops` gets each route's customers and then -1, so it needs twice their number of words.
IALNS_EXPORT void ialns_join_by_savings(const int* tables, int type, const int* customers,
                                        int count, int* stops) {
  savings::Savings savings({tables}, type, customers, count);
  savings.join_all();
  savings.write(stops);
}
