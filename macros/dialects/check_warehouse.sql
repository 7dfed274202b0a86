{# An operation that runs the dialect's macros on known values, and fails with what differs. It writes nothing. #}
{% macro check_warehouse() %}
    {% do btests.demand_dialect() %}
    {% set faults, checks = [], btests.dialect_checks() %}
    {% for name, check in checks.items() %}
        {# Jinja cannot catch an error, so the last line before one names its macro. #}
        {% do btests.inform('checking ' ~ name) %}
        {% set rows = [] %}
        {% for given in check.cases %}{% do rows.append({'n': loop.index, 'given': given}) %}{% endfor %}
        {% set query %}
            with {{ btests.scanning() if check.steps }}
            cases as ({{ btests.literal_rows({'n': 'integer', 'given': check.get('kind', 'text')}, rows) }})
            {{- ', ' ~ check.steps if check.steps }}
            select n, {{ check.sql }} as found from {{ 'steps' if check.steps else 'cases' }} order by n
        {% endset %}
        {% set results = btests.query_rows(query) | map(attribute='found') | list %}
        {% for (given, wanted), found in zip(check.cases.items(), results + [none] * rows | length) %}
            {# Clients differ in whether a day comes as text, a time with its zone, and a number as a decimal. #}
            {% set text = found | string | replace('+00:00', '') %}
            {% set is_right = (found is none and wanted is none) if none in (found, wanted)
                else wanted == (text if wanted is string else text | float(none)) %}
            {% do faults.append(name ~ ' of ' ~ tojson(given) ~ ' gives '
                ~ tojson(none if found is none else found | string) ~ ', not ' ~ tojson(wanted)) if not is_right %}
        {% endfor %}
    {% endfor %}
    {% if faults %}
        {% do btests.fail('on this warehouse, results would be wrong:\n- ' ~ faults | join('\n- ')) %}
    {% endif %}
    {% do btests.inform('all ' ~ checks | length ~ ' checks pass on ' ~ target.type ~ '.') %}
{% endmacro %}
