// The C interface: ExportedSolution, with statuses in place of exceptions.
#include <algorithm>
#include <array>
#include <cfenv>
#include <cstdio>
#include <new>
#include <stdexcept>
#include <vector>

#include "kdvrh/exported.hpp"
#include "kdvrh/kdvrh.h"

struct kdvrh_solution {
  kdvrh::ExportedSolution exported;
};

namespace {

// Room for the longest path and its fault. It is fixed so that a lack of memory can be reported.
thread_local std::array<char, 4096 + 512> message{};

int report(int status, const char* text) noexcept {
  std::snprintf(message.data(), message.size(), "%s", text);
  return status;
}

// Simulations often trap overflow or flush denormals, and the solver relies on neither happening.
class DefaultArithmetic {
 public:
  DefaultArithmetic() {
    std::fegetenv(&callers_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
  ~DefaultArithmetic() { std::fesetenv(&callers_); }

 private:
  std::fenv_t callers_{};
};

template <class Action>
int guarded(const Action& action) noexcept {
  const DefaultArithmetic arithmetic;
  try {
    action();
    return report(KDVRH_OK, "");
  } catch (const kdvrh::AccuracyError& fault) {
    return report(KDVRH_INACCURATE, fault.what());
  } catch (const std::out_of_range& fault) {
    return report(KDVRH_OUTSIDE_BOX, fault.what());
  } catch (const kdvrh::PlanFileError& fault) {
    return report(KDVRH_BAD_FILE, fault.what());
  } catch (const std::invalid_argument& fault) {
    return report(KDVRH_BAD_ARGUMENT, fault.what());
  } catch (const std::bad_alloc&) {
    return report(KDVRH_NO_MEMORY, "there is not enough memory; give fewer points or threads");
  } catch (const std::exception& fault) {
    return report(KDVRH_FAILED, fault.what());
  } catch (...) {
    return report(KDVRH_FAILED, "an unknown exception was thrown");
  }
}

void require(bool condition, const char* complaint) {
  if (!condition) throw std::invalid_argument(complaint);
}

const kdvrh::ExportedSolution& opened(const kdvrh_solution* solution) {
  require(solution != nullptr, "solution is null; check the status of kdvrh_open");
  return solution->exported;
}

void require_accurate(const std::vector<kdvrh::Evaluation>& values, const std::vector<double>& x,
                      const std::vector<double>& t, double tolerance) {
  const auto misses = std::count_if(values.begin(), values.end(),
                                    [](const kdvrh::Evaluation& each) { return !each.accurate; });
  if (misses == 0) return;
  const auto by_error = [](const auto& a, const auto& b) { return a.error < b.error; };
  const auto worst = std::max_element(values.begin(), values.end(), by_error) - values.begin();
  std::array<char, 256> text{};
  std::snprintf(text.data(), text.size(),
                "the estimated error is above the tolerance %.2g at %td of %zu points, and is %.2g "
                "at x = %.8g, t = %.8g; the argument error gives it for each point",
                tolerance, misses, values.size(), values[worst].error, x[worst], t[worst]);
  throw kdvrh::AccuracyError(text.data());
}

}  // namespace

int kdvrh_open(const char* path, kdvrh_solution** solution) {
  return guarded([&] {
    require(solution != nullptr, "solution is null; give the address of a pointer");
    *solution = nullptr;
    require(path != nullptr, "path is null; give the name of a plan file");
    *solution = new kdvrh_solution{kdvrh::ExportedSolution(path)};
  });
}

int kdvrh_derivative(const kdvrh_solution* solution, int dx, int dt, kdvrh_solution** derivative) {
  return guarded([&] {
    require(derivative != nullptr, "derivative is null; give the address of a pointer");
    *derivative = nullptr;
    *derivative = new kdvrh_solution{opened(solution).derivative(dx, dt)};
  });
}

int kdvrh_evaluate(const kdvrh_solution* solution, size_t count, const double* x, const double* t,
                   double* q, double* error, int threads) {
  return guarded([&] {
    const kdvrh::ExportedSolution& exported = opened(solution);
    require(count <= std::vector<double>().max_size(), "count is too large; was it negative?");
    require(count == 0 || (x != nullptr && t != nullptr && q != nullptr),
            "x, t or q is null; each needs count entries");
    const std::vector<double> places(x, x + count), times(t, t + count);
    const std::vector<kdvrh::Evaluation> values = exported.evaluate(places, times, threads);
    for (size_t i = 0; i < count; ++i) {
      q[i] = values[i].q;
      if (error != nullptr) error[i] = values[i].error;
    }
    require_accurate(values, places, times, exported.tolerance());
  });
}

int kdvrh_box(const kdvrh_solution* solution, double x[2], double t[2]) {
  return guarded([&] {
    const kdvrh::Box box = opened(solution).box();
    require(x != nullptr && t != nullptr, "x or t is null; each needs two entries");
    x[0] = box.x_min;
    x[1] = box.x_max;
    t[0] = box.t_min;
    t[1] = box.t_max;
  });
}

int kdvrh_tolerance(const kdvrh_solution* solution, double* tolerance) {
  return guarded([&] {
    require(tolerance != nullptr, "tolerance is null; give the address of a double");
    *tolerance = opened(solution).tolerance();
  });
}

void kdvrh_close(kdvrh_solution* solution) {
  delete solution;
}

const char* kdvrh_message() {
  return message.data();
}
