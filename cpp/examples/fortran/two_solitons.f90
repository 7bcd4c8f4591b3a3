! Two solitons as they collide, from the file that export.py writes, against their closed form.
program two_solitons
  use, intrinsic :: iso_fortran_env, only: error_unit, real64
  use kdvrh
  implicit none

  integer, parameter :: places = 201, times = 5, threads = 2
  real(real64), dimension(places, times) :: x, t, q, error, exact
  real(real64) :: tolerance, x_range(2), t_range(2)
  type(kdvrh_solution) :: solution, slope
  character(4096) :: path
  integer :: i

  x = spread([(-10 + 0.1_real64*i, i=0, places - 1)], 2, times)
  t = spread([(-0.2_real64 + 0.1_real64*i, i=0, times - 1)], 1, places)
  exact = 12*(3 + 4*cosh(2*x - 8*t) + cosh(4*x - 64*t))/(3*cosh(x - 28*t) + cosh(3*x - 36*t))**2

  path = "two-solitons.plans"
  if (command_argument_count() > 0) call get_command_argument(1, path)
  call check(kdvrh_open(path, solution))
  call check(kdvrh_box(solution, x_range, t_range))
  call check(kdvrh_tolerance(solution, tolerance))
  call check(kdvrh_evaluate(solution, size(x), x, t, q, error, threads))
  print "(a, 2es11.2e3, a, 2es11.2e3)", "x in", x_range, ", t in", t_range
  print "(a, es8.1, a, es8.1)", "error", maxval(abs(q - exact)), ", estimated as", maxval(error)
  if (.not. all(abs(q - exact) <= tolerance)) error stop "the tolerance is missed"

  ! A derivative is a solution of its own. A file of version 1 has none, and says so.
  i = kdvrh_derivative(solution, 1, 0, slope)
  if (i == KDVRH_BAD_FILE) then
    print "(a)", kdvrh_message()
  else
    call check(i)
    call check(kdvrh_tolerance(slope, tolerance))
    call check(kdvrh_evaluate(slope, size(x), x, t, q, error, threads))
    call kdvrh_close(slope)
    exact = (48*(2*sinh(2*x - 8*t) + sinh(4*x - 64*t))/(3*cosh(x - 28*t) + cosh(3*x - 36*t)) &
      - 6*exact*(sinh(x - 28*t) + sinh(3*x - 36*t)))/(3*cosh(x - 28*t) + cosh(3*x - 36*t))
    print "(a, es8.1)", "error of the slope", maxval(abs(q - exact))
    if (.not. all(abs(q - exact) <= tolerance)) error stop "the slope misses its tolerance"
  end if

  ! At so late a time, rounding blurs the place of a soliton, and the status says so.
  i = kdvrh_evaluate(solution, 1, [16e12_real64], [1e12_real64], q, error, threads)
  print "(a)", kdvrh_message()
  if (i /= KDVRH_INACCURATE) error stop "a miss was not reported"
  call kdvrh_close(solution)

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == KDVRH_OK) return
    write (error_unit, "(a)") kdvrh_message()
    error stop
  end subroutine

end program
