! The functions of kdvrh.h in Fortran 2008. Compile this with your program, and link with kdvrh_c.
module kdvrh
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: kdvrh_open, kdvrh_evaluate, kdvrh_box, kdvrh_tolerance, kdvrh_close, kdvrh_message
  public :: kdvrh_derivative

  integer, parameter, public :: KDVRH_OK = 0, KDVRH_INACCURATE = 1, KDVRH_OUTSIDE_BOX = 2, &
    KDVRH_BAD_FILE = 3, KDVRH_BAD_ARGUMENT = 4, KDVRH_NO_MEMORY = 5, KDVRH_FAILED = 6

  type, public :: kdvrh_solution
    private
    type(c_ptr) :: handle = c_null_ptr
  end type

  interface
    integer(c_int) function c_open(path, solution) bind(c, name="kdvrh_open")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(out) :: solution
    end function

    integer(c_int) function c_derivative(solution, dx, dt, derivative) &
        bind(c, name="kdvrh_derivative")
      import
      type(c_ptr), value :: solution
      integer(c_int), value :: dx, dt
      type(c_ptr), intent(out) :: derivative
    end function

    integer(c_int) function c_evaluate(solution, count, x, t, q, error, threads) &
        bind(c, name="kdvrh_evaluate")
      import
      type(c_ptr), value :: solution
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: x(*), t(*)
      real(c_double), intent(inout) :: q(*), error(*)
      integer(c_int), value :: threads
    end function

    integer(c_int) function c_box(solution, x, t) bind(c, name="kdvrh_box")
      import
      type(c_ptr), value :: solution
      real(c_double), intent(out) :: x(2), t(2)
    end function

    integer(c_int) function c_tolerance(solution, tolerance) bind(c, name="kdvrh_tolerance")
      import
      type(c_ptr), value :: solution
      real(c_double), intent(out) :: tolerance
    end function

    subroutine c_close(solution) bind(c, name="kdvrh_close")
      import
      type(c_ptr), value :: solution
    end subroutine

    type(c_ptr) function c_message() bind(c, name="kdvrh_message")
      import
    end function

    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! Blanks at the end of the path are ignored, as by OPEN.
  integer function kdvrh_open(path, solution)
    character(*), intent(in) :: path
    type(kdvrh_solution), intent(out) :: solution
    kdvrh_open = c_open(trim(path)//c_null_char, solution%handle)
  end function

  integer function kdvrh_derivative(solution, dx, dt, derivative)
    type(kdvrh_solution), intent(in) :: solution
    integer, intent(in) :: dx, dt
    type(kdvrh_solution), intent(out) :: derivative
    kdvrh_derivative = c_derivative(solution%handle, int(dx, c_int), int(dt, c_int), &
      derivative%handle)
  end function

  ! The arrays may have any rank.
  integer function kdvrh_evaluate(solution, count, x, t, q, error, threads)
    type(kdvrh_solution), intent(in) :: solution
    integer, intent(in) :: count, threads
    real(c_double), intent(in) :: x(count), t(count)
    real(c_double), intent(inout) :: q(count), error(count)
    kdvrh_evaluate = c_evaluate(solution%handle, int(count, c_size_t), x, t, q, error, &
      int(threads, c_int))
  end function

  integer function kdvrh_box(solution, x, t)
    type(kdvrh_solution), intent(in) :: solution
    real(c_double), intent(out) :: x(2), t(2)
    kdvrh_box = c_box(solution%handle, x, t)
  end function

  integer function kdvrh_tolerance(solution, tolerance)
    type(kdvrh_solution), intent(in) :: solution
    real(c_double), intent(out) :: tolerance
    kdvrh_tolerance = c_tolerance(solution%handle, tolerance)
  end function

  subroutine kdvrh_close(solution)
    type(kdvrh_solution), intent(inout) :: solution
    call c_close(solution%handle)
    solution%handle = c_null_ptr
  end subroutine

  function kdvrh_message() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(c_message(), letters, [c_length(c_message())])
    message = transfer(letters, repeat(" ", size(letters)))
  end function

end module
