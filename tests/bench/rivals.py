"""The workloads' questions, put to other tools in the best form that we found for each."""
import json
import statistics
import subprocess

from measure import BUILD, FLOOR, WORKLOADS, medians, table, trial

MODULES = BUILD / "peers/node_modules"

# Each script defines `ask`, which gives the number of rows of a query, or the one value that it counts.
DATABASES = {
    "DuckDB": f"""
        const db = await require({json.dumps(str(MODULES / "@duckdb/node-api"))}).DuckDBConnection.create();
        const ask = async (query) => (await db.runAndReadAll(query)).getRows()[0][0];""",
    "ClickHouse": f"""
        const db = new (require({json.dumps(str(MODULES / "chdb"))}).Session)();
        process.on("exit", () => db.cleanup());
        const ask = async (query) => db.query(query, "TSV").trim();""",
}
TIMING = """
    const seconds = [];
    let answer;
    for (let run = 0; run < 5; ++run) {
        const start = performance.now();
        answer = await ask(process.argv[1]);
        seconds.push((performance.now() - start) / 1000);
    }
    console.log(JSON.stringify([String(answer), seconds]));"""


def duckdb_rows() -> str:
    # With `shape` as its only column, it takes several times as long.
    columns = "{service: 'VARCHAR', name: 'VARCHAR', shape: 'STRUCT(type VARCHAR, max DOUBLE)'}"
    return f"read_json('big.jsonl', format='newline_delimited', columns={columns})"


def clickhouse_rows(columns: str) -> str:
    return f"file('big.jsonl', JSONEachRow, '{columns}')"


def database_cases() -> list[tuple[str, str, str, int]]:
    """The workload, the database, its query and its answer."""
    is_long_string = "shape.type = 'string' and shape.max > 1000"
    long_strings = WORKLOADS["json-filter"].total
    rows, groups = WORKLOADS["json-path"].total, WORKLOADS["write-groups"].lines
    types, limits = "shape Tuple(type String)", "shape Tuple(type String, max Float64)"
    grouped = "select count(*) from (select service, shape.type, count(*) from {} where shape.type != '' group by all)"
    as_csv = f"select service, name, shape.type from {duckdb_rows()} where shape.type is not null"
    return [
        ("json-filter", "DuckDB", f"select count(*) from {duckdb_rows()} where {is_long_string}", long_strings),
        ("json-filter", "ClickHouse", f"select count() from {clickhouse_rows(limits)} where {is_long_string}",
         long_strings),
        ("json-path", "DuckDB", f"select count(shape.type) from {duckdb_rows()}", rows),
        ("json-path", "ClickHouse", f"select countIf(shape.type != '') from {clickhouse_rows(types)}", rows),
        ("write-csv", "DuckDB", f"copy ({as_csv}) to '/dev/null' (format csv, use_tmp_file false)", rows),
        ("write-groups", "DuckDB", grouped.format(duckdb_rows()), groups),
        ("write-groups", "ClickHouse", grouped.format(clickhouse_rows(f"service String, {types}")), groups),
    ]


def program_cases() -> list[tuple[str, str, list[str]]]:
    long_string = 'select(.shape.type == "string" and .shape.max > 1000)'
    deprecated = "[inputs | .. | objects | select(.deprecated == true)] | length"
    xpath = "software[year='1985' and publisher='Nintendo']"
    return [
        ("json-filter", "jq", ["jq", "-n", f"reduce (inputs | {long_string}) as $x (0; . + 1)", "big.jsonl"]),
        ("json-deep", "jq", ["jq", "-n", deprecated, "big.jsonl"]),
        ("json-one-document", "jq", ["jq", f"[.records[] | {long_string}] | length", "big.json"]),
        ("xml-filter", "pugixml's XPath", [FLOOR, "xpath", "big.xml", f"/all/{xpath}"]),
        ("xml-filter", "xmllint", ["xmllint", "--huge", "--xpath", f"count(/all/{xpath})", "big.xml"]),
    ]


def rivals() -> str:
    if not (MODULES / "chdb").exists():
        packages = ["@duckdb/node-api", "chdb"]
        subprocess.run(["npm", "install", "--silent", "--prefix", MODULES.parent, *packages], check=True)
    rows = []

    def add_row(name: str, tool: str, seconds: float, megabytes: float) -> None:
        [own] = medians([WORKLOADS[name].command()])
        rows.append([name, tool, seconds, f"{megabytes:.0f}", own, seconds / own])

    for name, tool, query, expected in database_cases():
        run = trial(["node", "-e", f"(async () => {{ {DATABASES[tool]} {TIMING} }})()", query])
        answer, seconds = json.loads(run.answer)
        if answer != str(expected):
            raise SystemExit(f"{tool} gave {answer} for {name}, not {expected}")
        add_row(name, tool, statistics.median(seconds), run.megabytes)
    for name, tool, command in program_cases():
        run = trial(command, WORKLOADS[name].total)
        add_row(name, tool, run.seconds, run.megabytes)
    return table("workload | tool | its seconds | its peak MB | barq's seconds | its time over barq's", rows)
