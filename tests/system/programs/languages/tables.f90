! Arrays that count from 1 or from elsewhere and lie by columns, texts, and arrays with descriptors.
program tables
  implicit none
  type point
    integer :: x
    real :: y
  end type
  integer :: row(3), grid(2, 3), shifted(-1:1), total
  integer, allocatable :: grown(:)
  integer, target :: held
  integer, pointer :: link
  character(len=5) :: word
  logical :: flag
  complex :: z
  real(kind=16) :: wide
  real(kind=10) :: extended
  type(point) :: corner
  row = [1, 2, 3]
  grid = reshape([11, 21, 12, 22, 13, 23], [2, 3])
  shifted = [7, 8, 9]
  grown = [4, 5]
  held = 6
  link => held
  word = 'hello'
  flag = .true.
  z = (1.5, 2.5)
  wide = 0.5
  extended = 0.25
  corner = point(3, 4.5)
  total = add(3, row, grid(1, :), word)
  total = total + 1 ! in the program
  print *, total
contains
  integer function add(n, given, strided, text)
    integer :: n, given(n), strided(:)
    character(len=*) :: text
    add = sum(given) + sum(strided) + len(text)
    add = add + 1 ! in the function
  end function
end program
