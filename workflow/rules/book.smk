BOOK = Path(workflow.basedir, "book")


rule build_book:
    input:
        table=f"{RESULTS}/trials.csv",
        claims=rules.claims.output.csv,
        table1=rules.table1.output.markdown,
        figures=figure_files(FIGURES),
        after_pages=sorted(str(path) for path in BOOK.rglob("*") if path.is_file()),
        after_code=source_files("report/*.py"),
    output:
        index=f"{RESULTS}/book/index.html",
    log:
        f"{RESULTS}/logs/book.log",
    conda:
        ENVIRONMENT
    params:
        step="report.build:build_book",
        pages=str(BOOK),
        config=STUDY.config,
        scale=STUDY.scale,
    script:
        STEP


rule book:
    localrule: True
    input:
        rules.build_book.output,
