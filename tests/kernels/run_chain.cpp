// run_chain TABLES RECORD ITERATIONS: advances one chain, with each array in an allocation of its
// exact size, so that the sanitizers see any step outside it. Rewrites RECORD.
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "cpu_variant.cpp"

static std::vector<int> read_words(const char* path) {
  std::FILE* file = std::fopen(path, "rb");
  std::fseek(file, 0, SEEK_END);
  std::vector<int> words(std::ftell(file) / sizeof(int));
  std::rewind(file);
  if (std::fread(words.data(), sizeof(int), words.size(), file) != words.size()) std::abort();
  std::fclose(file);
  return words;
}

int main(int, char** arguments) {
  const std::vector<int> tables = read_words(arguments[1]);
  std::vector<int> record = read_words(arguments[2]);
  std::vector<int> workspace(ialns::variant.workspace_words(tables.data()), 0x7f7f7f7f);
  ialns::variant.advance(tables.data(), record.data(), workspace.data(), std::atoi(arguments[3]));
  std::FILE* file = std::fopen(arguments[2], "wb");
  std::fwrite(record.data(), sizeof(int), record.size(), file);
  return std::fclose(file);
}
