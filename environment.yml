# conda env create -f environment.yml && conda activate prlib && prlib lab notebooks
name: prlib
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - "--only-binary :all:"
      - -c constraints.txt
      - -e .
