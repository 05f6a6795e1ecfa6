// Changed bytes mostly break a text file's syntax, and seldom spell a number that strains geometry. So half
// of the mutations swap one number for such a value instead.

#include <algorithm>
#include <array>
#include <random>
#include <string>

extern "C" std::size_t LLVMFuzzerMutate(char* data, std::size_t size, std::size_t max_size);

extern "C" std::size_t LLVMFuzzerCustomMutator(char* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
  constexpr std::array kValues{"0",        "1",          "2",          "3",     "0.5",   "0.999999",
                               "1.000001", "90",         "180",        "255",   "1000",  "65536",
                               "16777217", "2147483647", "4294967296", "1e6",   "1e12",  "1e20",
                               "9e36",     "1e300",      "1e-7",       "1e-20", "1e-44", "1e-320"};
  std::minstd_rand random(seed);
  random.discard(1);
  std::string text(data, size);
  const std::size_t digit = text.find_first_of("0123456789", random() % (size + 1));
  if (digit == std::string::npos || random() % 2 == 0) return LLVMFuzzerMutate(data, size, max_size);

  const std::size_t start = text.find_last_not_of("0123456789.-", digit) + 1;
  const std::size_t end = std::min(text.find_first_not_of("0123456789.-e", digit), size);
  const std::string sign = random() % 4 == 0 ? "-" : "";
  text.replace(start, end - start, sign + kValues[random() % kValues.size()]);
  return text.copy(data, max_size);
}
