"""A Spark session inside this process."""

from engines.loopback import HOST
from engines.tables import write_parquet

# With a few thousand rows, all the time goes on compiling and planning. Java's quick compiler comes with a code cache
# that Spark overfills, and would then compile the same code again and again.
QUICK_JAVA = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=512m -XX:+UseSerialGC"
_FOR_SMALL_DATA = {
    "spark.driver.extraJavaOptions": f"{QUICK_JAVA} -Xms4g -XX:MetaspaceSize=1g",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.maxPlanStringLength": "0",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
}


def options(folder, small_data):
    return {
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.driver.host": HOST,
        "spark.driver.bindAddress": HOST,
        "spark.driver.memory": "4g",
        "spark.sql.ansi.enabled": "true",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.shuffle.partitions": "4",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        **(_FOR_SMALL_DATA if small_data else {"spark.ui.retainedStages": "100000"}),
    }


class Spark:
    name = "spark"

    def __init__(self, session):
        self.session = session

    def profile(self, project):
        return {"type": "spark", "method": "session", "host": "localhost"}

    def query(self, project, sql):
        frame = self.session.sql(sql)
        return frame.columns, [tuple(row) for row in frame.collect()]

    def load(self, project, table, rows, types):
        path = project.directory / f"{table}.parquet"
        write_parquet(path, rows, types)
        self.query(project, f"create database if not exists {table.split('.')[0]}")
        self.query(project, f"drop table if exists {table}")
        self.query(project, f"refresh '{path}'")
        self.query(project, f"create table {table} using parquet as select * from parquet.`{path}`")


def start(folder, small_data):
    from pyspark.sql import SparkSession

    given = options(folder, small_data) | {"spark.sql.catalogImplementation": "in-memory"}
    session = SparkSession.builder.master("local[2]").config(map=given).getOrCreate()
    session.sparkContext.setLogLevel("OFF")
    try:
        yield Spark(session)
    finally:
        session.stop()
