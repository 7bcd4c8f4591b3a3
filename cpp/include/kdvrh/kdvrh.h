// q(x, t) in C, from a file that Python's kdvrh.export_plans wrote. Link with kdvrh_c.
//
// Functions return a status, and kdvrh_message() explains any but KDVRH_OK. They work in the
// default floating-point environment, and leave the caller's traps, flags and rounding as they
// were.
#ifndef KDVRH_KDVRH_H
#define KDVRH_KDVRH_H

#include <stddef.h>

#if !defined(_WIN32)
#define KDVRH_API __attribute__((visibility("default")))
#elif defined(KDVRH_BUILDING_C)
#define KDVRH_API __declspec(dllexport)
#else
#define KDVRH_API __declspec(dllimport)
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum {
  KDVRH_OK = 0,
  KDVRH_INACCURATE = 1,    // every value is there, but some miss the tolerance
  KDVRH_OUTSIDE_BOX = 2,   // a point is outside the file's box, or is not finite
  KDVRH_BAD_FILE = 3,      // it is missing, foreign, truncated, damaged or of a newer version
  KDVRH_BAD_ARGUMENT = 4,  // such as a null pointer
  KDVRH_NO_MEMORY = 5,
  KDVRH_FAILED = 6  // for any other reason
};

/// A solution of q_t + 6 q q_x + q_xxx = 0. Any number of threads may use one at once.
typedef struct kdvrh_solution kdvrh_solution;

/// Reads a plan file. `*solution` is null if that fails.
KDVRH_API int kdvrh_open(const char* path, kdvrh_solution** solution);

/// Makes a solution whose values and tolerance are those of a derivative, of order 0 to 3 in x and
/// 0 or 1 in t. The two share their memory, and each is closed by itself, in either order.
/// `*derivative` is null if that fails.
KDVRH_API int kdvrh_derivative(const kdvrh_solution* solution, int dx, int dt,
                               kdvrh_solution** derivative);

/// Gives q and its estimated absolute error at the `count` points (x[i], t[i]).
///
/// `error` may be null. The values do not depend on `threads`, which is 1 or more. Unless the
/// status is KDVRH_OK or KDVRH_INACCURATE, nothing is written.
KDVRH_API int kdvrh_evaluate(const kdvrh_solution* solution, size_t count, const double* x,
                             const double* t, double* q, double* error, int threads);

/// Gives the least and the greatest x and t that the file serves; ±DBL_MAX for a whole axis.
KDVRH_API int kdvrh_box(const kdvrh_solution* solution, double x[2], double t[2]);

/// Gives the absolute error to stay under: the solution's tol times its amplitude, and for a
/// derivative, times the highest wavenumber or frequency once for each order.
KDVRH_API int kdvrh_tolerance(const kdvrh_solution* solution, double* tolerance);

/// Frees a solution that no thread is using. Null is allowed.
KDVRH_API void kdvrh_close(kdvrh_solution* solution);

/// Explains the latest status on this thread, and lasts until the next. It is empty for KDVRH_OK.
KDVRH_API const char* kdvrh_message(void);

#ifdef __cplusplus
}
#endif

#endif
