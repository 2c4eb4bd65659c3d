# Everything that builds, tests and runs thingap, with no need for root:
#   conda env create -f environment.yml && conda activate thingap && ./run test
name: thingap
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cmake >=3.20
  - ninja
  - pkg-config
  - _openmp_mutex * *_gnu # LLVM's OpenMP writes a file as it is loaded, and dies if it cannot
  - openmpi
  - petsc >=3.26 real_*
  - hypre >=3.2
  - libblas
  - liblapack
  - gmsh >=4.15
  - libflint >=3
  - gmp
  - mpfr
  - fftw
  - nlopt
  - jansson
  - yaml
  - udunits2
  - libzip
  - libxml2-devel
  - gnuplot
  # For the Python package, and to build its wheel.
  - python >=3.10
  - numpy
  - pip
  - setuptools
  # For the tests.
  - cmocka
  - scipy
  - pandas
  - matplotlib-base
  - mpi4py
  - git
