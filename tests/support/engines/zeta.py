"""ZetaSQL, the analyzer of BigQuery's SQL, with only the features that BigQuery documents."""

import ctypes
from datetime import UTC, date, timedelta
from decimal import Decimal

from google.protobuf.internal import api_implementation
from zetasql.core.exceptions import ServerError
from zetasql.core.local_service import ZetaSqlLocalService
from zetasql.wasi._pb2.zetasql.local_service import local_service_pb2 as service
from zetasql.wasi._pb2.zetasql.proto.options_pb2 import LanguageOptionsProto
from zetasql.wasi._pb2.zetasql.public import options_pb2, type_pb2

_FEATURES = """
    ADDITIONAL_STRING_FUNCTIONS ALLOW_REGEXP_EXTRACT_OPTIONALS ANALYTIC_FUNCTIONS ANNOTATION_FRAMEWORK BIGNUMERIC_TYPE
    CIVIL_TIME COLLATION_SUPPORT CREATE_TABLE_CLUSTER_BY GROUPING_SETS GROUPING_BUILTIN
    CREATE_TABLE_AS_SELECT_COLUMN_LIST CREATE_TABLE_NOT_NULL DATE_ARITHMETICS DATE_TIME_CONSTRUCTORS DECIMAL_ALIAS
    EXTENDED_DATE_TIME_SIGNATURES FORMAT_IN_CAST IS_DISTINCT NAMED_ARGUMENTS NULLS_FIRST_LAST_IN_ORDER_BY NUMERIC_TYPE
    OMIT_INSERT_COLUMN_LIST PARAMETERIZED_TYPES QUALIFY WITH_ON_SUBQUERY WITH_RECURSIVE
""".split()  # noqa: SIM905
_LANGUAGE = LanguageOptionsProto(
    product_mode=options_pb2.PRODUCT_EXTERNAL,
    enabled_language_features=[f"FEATURE_{name}" for name in _FEATURES],
    reserved_keywords=["QUALIFY"],
)


class Zeta:
    """A table is a dictionary of its columns' types, such as INT64 and DOUBLE, under its (project, dataset, name)."""

    def __init__(self):
        # A query's tree is deeper than protobuf reads by default.
        api_implementation._c_module.SetAllowOversizeProtos(True)
        client = self._client = ZetaSqlLocalService.get_instance().wasm_client
        # The client's own methods copy a byte at a time.
        start = ctypes.addressof(client.memory.data_ptr().contents)
        client.write_bytes = lambda at, data: ctypes.memmove(start + at, data, len(data))
        client.read_bytes = lambda at, size: ctypes.string_at(start + at, size)

    def columns(self, sql, tables):
        """Analyses a statement, and returns the (name, type) of each column that it gives or creates."""
        request = _with_catalog(service.AnalyzeRequest(sql_statement=sql), tables)
        node = self._call("Analyze", request, service.AnalyzeResponse).resolved_statement
        while node.DESCRIPTOR.name.startswith("Any"):
            node = getattr(node, node.WhichOneof("node"))
        if "View" in node.DESCRIPTOR.name:
            node = node.parent
        return [(each.name, _name(each.column.type)) for each in getattr(node, "output_column_list", [])]

    def rows(self, sql):
        """A query that reads no table, by the reference implementation. It is too slow for more."""
        request = _with_catalog(service.EvaluateQueryRequest(sql=sql), {})
        found = self._call("EvaluateQuery", request, service.EvaluateQueryResponse)
        return [tuple(map(_value, row.cell)) for row in found.content.table_data.row]

    def _call(self, method, request, response):
        try:
            return self._client.call_grpc_func(f"ZetaSqlLocalService_{method}", request, response)
        except ServerError:
            # The client keeps only the first line.
            raise ValueError(self._client.get_last_error()) from None


def _with_catalog(request, tables):
    request.options.language_options.CopyFrom(_LANGUAGE)
    request.options.default_timezone = "UTC"
    request.options.error_message_mode = options_pb2.ERROR_MESSAGE_MULTI_LINE_WITH_CARET
    request.simple_catalog.builtin_function_options.language_options.CopyFrom(_LANGUAGE)
    for alias in ("smallint", "int", "integer", "bigint"):
        request.simple_catalog.named_type.add(name=alias, type={"type_kind": "TYPE_INT64"})
    for path, columns in tables.items():
        for *folders, name in (path, path[1:]):
            catalog = request.simple_catalog
            for folder in folders:
                known = [inner for inner in catalog.catalog if inner.name == folder]
                catalog = known[0] if known else catalog.catalog.add(name=folder)
            table = catalog.table.add(name=name)
            for column, kind in columns.items():
                table.column.add(name=column, type={"type_kind": f"TYPE_{kind}"}, is_writable_column=True)
    return request


def _name(kind):
    return type_pb2.TypeKind.Name(kind.type_kind).removeprefix("TYPE_")


def _value(cell):
    field = cell.WhichOneof("value")
    value = field and getattr(cell, field)
    if field == "date_value":
        return date(1970, 1, 1) + timedelta(days=value)
    if field == "timestamp_value":
        return value.ToDatetime(UTC)
    if field in ("numeric_value", "bignumeric_value"):
        return Decimal(f"{int.from_bytes(value, 'little', signed=True)}e-{9 if field == 'numeric_value' else 38}")
    return value
