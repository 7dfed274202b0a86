{#
    DuckDB keeps all the joins and groups of a statement in memory at once, and cannot spill that many. So a model that
    measures very many windows reads only its first batch of partners, and a post-hook repeats it for the others.
    `weight` is the model's memory for each application in a window, against that of the metrics.
#}
{% macro batch_count(windows, weight=1) %}
    {% if target.type != 'duckdb' or not btests.is_built(windows) %}{{ return(1) }}{% endif %}
    {% set members = btests.query_rows('select coalesce(sum(applications), 0) as members from ' ~ windows)[0].members %}
    {{ return((members | int * weight) | int // var('_btests_batch_members', 15000000) + 1) }}
{% endmacro %}


{% macro first_batch(relation, batches) %}
    {% if batches == 1 %}{{ return(relation) }}{% endif %}
    {{ return('(select * from ' ~ relation ~ ' where ' ~ btests.in_batch(0, batches) ~ ')') }}
{% endmacro %}


{% macro in_batch(number, batches) %}
    {{ return('hash(partner_id) % ' ~ batches ~ ' = ' ~ number ~ ' /* batch */') }}
{% endmacro %}


{% macro insert_other_batches() %}
    {% set found = modules.re.search('% (\\d+) = 0 /\\* batch \\*/', compiled_code) if execute and compiled_code %}
    {% set batches, statements = found.group(1) | int if found else 1, [] %}
    {% for number in range(1, batches) %}
        {% set query = compiled_code.replace(btests.in_batch(0, batches), btests.in_batch(number, batches)) %}
        {% do statements.append('insert into ' ~ this ~ ' by name (\n' ~ query ~ '\n)') %}
    {% endfor %}
    {{ return(statements | join(';\n')) }}
{% endmacro %}
