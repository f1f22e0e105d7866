BOOK = Path(workflow.basedir, "book")


rule rule_graph:
    input:
        after_rules=sorted(Path(workflow.basedir).glob("workflow/rules/*.smk")),
        after_code=source_files("report/rule_graph.py"),
    output:
        svg=f"{RESULTS}/rule_graph.svg",
    log:
        f"{RESULTS}/logs/rule_graph.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step="report.rule_graph:draw_rule_graph",
        snakefile=str(workflow.main_snakefile),
    script:
        STEP


rule build_book:
    input:
        rule_graph=rules.rule_graph.output.svg,
        after_tables=[*rules.trials.output, *rules.claims.output],
        table1=[rules.table1.output.markdown] if "table1" in STUDY.experiments else [],
        after_figures=figure_files(FIGURES),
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
        figures=list(FIGURES),
        pages=lambda _: str(BOOK),
        config=lambda _: STUDY.config,
        scale=STUDY.scale,
    script:
        STEP


rule book:
    input:
        rules.build_book.output,
    localrule: True
