rule replay:
    input:
        table=f"{RESULTS}/experiments/{{experiment}}.csv",
        after_code=source_files("analysis/traces.py"),
    output:
        traces=f"{RESULTS}/traces/{{experiment}}.csv",
    log:
        f"{RESULTS}/logs/replay/{{experiment}}.log",
    conda:
        ENVIRONMENT
    params:
        step="analysis.traces:write_traces",
    script:
        STEP


rule plot:
    input:
        tables=lambda wildcards: experiment_tables(FIGURES[wildcards.figure].experiments),
        traces=lambda wildcards: trace_tables(FIGURES[wildcards.figure].experiments),
        after_code=source_files("plots/*.py", "analysis/*.py"),
    output:
        svg=report(f"{RESULTS}/figures/{{figure}}.svg", category="Figures"),
        pdf=f"{RESULTS}/figures/{{figure}}.pdf",
        png=f"{RESULTS}/figures/{{figure}}.png",
        csv=f"{RESULTS}/figures/{{figure}}.csv",
    log:
        f"{RESULTS}/logs/plot/{{figure}}.log",
    conda:
        ENVIRONMENT
    params:
        step="plots.steps:plot",
        draw=lambda wildcards: FIGURES[wildcards.figure].draw,
        scale=STUDY.scale,
    script:
        STEP


rule table1:
    input:
        tables=experiment_tables(["table1"]),
        after_code=source_files("analysis/*.py", "analysis/paper.toml"),
    output:
        csv=report(f"{RESULTS}/tables/table1.csv", category="Tables"),
        markdown=f"{RESULTS}/tables/table1.md",
        latex=f"{RESULTS}/tables/table1.tex",
    log:
        f"{RESULTS}/logs/table1.log",
    conda:
        ENVIRONMENT
    params:
        step="analysis.table1:write_table1",
        scale=STUDY.scale,
    script:
        STEP


rule claims:
    input:
        tables=experiment_tables(STUDY.experiments),
        after_code=source_files("analysis/**/*.py", "analysis/paper.toml"),
    output:
        csv=report(f"{RESULTS}/claims.csv", category="Tables"),
    log:
        f"{RESULTS}/logs/claims.log",
    conda:
        ENVIRONMENT
    params:
        step="analysis.claims:write_claims",
        scale=STUDY.scale,
    script:
        STEP


for name in FIGURES:

    rule:
        name:
            name
        input:
            figure_files([name]),
        localrule: True
