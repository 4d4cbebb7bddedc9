! From arrays to a model. The plant is 1/(s + 1) + 4/(s + 4), so the poles are -1 and -4.
!
!   gfortran $(pkg-config --variable=fortran_source imrep) identify.f90 $(pkg-config --libs imrep)
program identify
  use imrep
  implicit none
  integer, parameter :: samples = 500
  double precision :: u(samples, 1), y(samples, 1), dt = 0.05d0, slow = 0, fast = 0
  double precision, allocatable :: re(:), im(:)
  type(imrep_data) :: data
  type(imrep_model) :: model
  integer :: k, order

  do k = 0, samples - 1  ! stands in for a measurement
    u(k + 1, 1) = sign(1d0, cos(k * k / 900d0))
    y(k + 1, 1) = slow + fast + 0.002d0 * sin(dble(k * k))
    slow = slow + (1 - exp(-dt)) * (u(k + 1, 1) - slow)
    fast = fast + (1 - exp(-4 * dt)) * (u(k + 1, 1) - fast)
  end do

  call check(imrep_data_create(1, 1, data))
  call check(imrep_data_add(data, dt=dt, u=u, y=y))
  call check(imrep_identify(data, model=model))
  call check(imrep_model_sizes(model, n=order))
  allocate (re(order), im(order))
  call check(imrep_model_poles(model, re, im))
  print '("pole ", f9.6, 1x, f9.6)', (re(k), im(k), k = 1, order)
  call imrep_model_destroy(model)
  call imrep_data_destroy(data)
  deallocate (re, im)

contains

  subroutine check(status)
    integer, intent(in) :: status
    character(:), allocatable :: message
    if (status == IMREP_OK) return
    message = imrep_last_error()
    error stop message
  end subroutine check
end program identify
