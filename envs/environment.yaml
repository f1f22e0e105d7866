# The pinned environment, for conda users. Install the project itself into it with
#     pip install --no-deps --editable .
name: smartrestart
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
