{# Statements and queries that the driver asks for, so that its SQL is the package's own on every warehouse. #}

{% macro insert_into_store(part, query) -%}
    {%- set columns = btests.store_columns(part) | join(', ') -%}
    insert into {{ ref('btests', 'store_btests__' ~ part) }} ({{ columns }})
    select {{ columns }} from ({{ query }}) as new_rows
{%- endmacro %}


{% macro store_rows(part, rows) %}
    {{ return(btests.insert_into_store(part, btests.literal_rows(btests.store_columns(part), rows))) }}
{% endmacro %}


{# Copies a part of the current fit into a run. #}
{% macro store_fitted(part, run_id) %}
    {{ return(btests.insert_into_store(part,
        'select ' ~ btests.text(run_id) ~ ' as run_id, fitted.* from ' ~ ref('btests', 'int_btests__' ~ part) ~ ' as fitted')) }}
{% endmacro %}


{# The public columns and the figures of some rules of the grid. #}
{% macro describe_rules(rule_numbers, settings) -%}
    {%- set rules = 'select * from ' ~ ref('btests', 'int_btests__rule_grid') ~ ' where rule_number in ' ~ btests.in_list(rule_numbers) -%}
    select rules.*, figures.{{ btests.rule_figure_columns() | join(', figures.') }}
    from ({{ rules }}) as rules
    inner join ({{ btests.rule_figures(rules, settings) }}) as figures on rules.rule_id = figures.rule_id
{%- endmacro %}


{# One row per partner: exact checksums of the `train` and `test` applications as tuning saw them. #}
{% macro fingerprint_queries(fit) %}
    {% set tuned_days = btests.within('applied_on', [fit.dates.train[0], fit.dates.test[1]]) %}
    {% set day = btests.as_bigint(btests.days_between(btests.date(fit.dates.train[0]), 'applied_on') ~ ' + 1') %}
    {% set outcomes = ['1', 'floor(amount * 100)', 'defaulted + 1', 'floor(amount * 100) * defaulted'] %}
    {% set values = [] %}
    {% for predictor in btests.b_tests(fit.settings.predictors) %}{% do values.append('level_' ~ predictor.number) %}{% endfor %}
    {% for column in btests.flag_columns(fit.settings.predictors) %}{% do values.append(column ~ ' + 1') %}{% endfor %}

    {% set queries = [] %}
    {% for model, terms in [('stg_btests__applications', outcomes), ('int_btests__binned_applications', values + ['length(segment)'])] %}
        {% set query %}
            select partner_id {%- for term in terms %}, sum(({{ term }}) * {{ day }}){% endfor %}
            from {{ ref('btests', model) }}
            where {{ tuned_days }}
            group by partner_id
        {% endset %}
        {% do queries.append(query) %}
    {% endfor %}
    {{ return(queries) }}
{% endmacro %}


{% macro stored_rows(part, run_id) -%}
    select {{ btests.store_parts()[part] | join(', ') }}
    from {{ ref('btests', 'store_btests__' ~ part) }}
    where run_id = {{ btests.text(run_id) }}
{%- endmacro %}


{% macro is_model_built(model_name) %}{{ return(btests.earlier_build_of(model_name) is not none) }}{% endmacro %}


{# Those of the named models that are built. #}
{% macro built_models(model_names) %}
    {% set built = [] %}
    {% for name in model_names if 'model.btests.' ~ name in graph.nodes and btests.is_model_built(name) %}
        {% do built.append(name) %}
    {% endfor %}
    {{ return(built) }}
{% endmacro %}
