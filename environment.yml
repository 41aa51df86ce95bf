# conda env create --file environment.yml && conda activate repsys
name: repsys
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14 # some of the pinned packages have no wheels for later ones
  - pip
  - pip:
      - --constraint requirements.txt
      - --editable .
      - cloudpickle==3.1.3
      - hypothesis==6.177.1
      - ipykernel==7.4.0
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - nbclient==0.11.0
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - playwright==1.66.1
      - polars==2.2.0
      - portalocker[win32]==4.5.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pytest-xdist==3.9.0
      - pytest==9.2.0
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - scipy==1.17.1
      - snakemake[reports]==9.27.1
      - tqdm==4.70.2
