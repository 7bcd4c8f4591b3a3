// A libFuzzer target for the reader of plan files. docs/CONTRIBUTING.md says how to run it.
#include "forgery.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string bytes(data, size);
  forgery::exercise(bytes);
  forgery::exercise(forgery::sealed(bytes));
  return 0;
}
