// What cpu_variant.cpp, compiled for one lane width, offers.
#pragma once

struct CpuVariant {
  int width;
  int (*workspace_words)(const int* tables);
  void (*advance)(const int* tables, int* record, int* workspace, int iterations);
  // Writes [customers, gaps]: the cost of each unserved customer in each gap of the current plan.
  void (*insertion_costs)(const int* tables, int* record, int* workspace, int* costs);
};
