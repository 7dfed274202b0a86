{# Queries for selecting triggers. What comes back grows with rules and partners, never with applications. #}

{# The predictors as the matrix holds them, each with its `whole_grid`, and the `variants` and `supports` of that. #}
{% macro tuning_plan(predictors) %}
    {% set plan, predictors = [], btests.with_subpopulations(predictors) %}
    {% for stored, whole in zip(btests.matrix_predictors(predictors), predictors) %}
        {% do plan.append(dict(
            stored, whole_grid=whole.grid, variants=btests.variants(whole), supports=btests.supports(whole)
        )) %}
    {% endfor %}
    {{ return(plan) }}
{% endmacro %}


{# The public columns and the figures of some rules of the matrix. #}
{% macro describe_rules(rule_numbers) -%}
    {%- set rules = 'select * from ' ~ ref('btests', 'int_btests__rule_grid')
        ~ ' where rule_number in ' ~ btests.in_list(rule_numbers) -%}
    select rules.*, figures.{{ btests.rule_figure_columns() | join(', figures.') }}
    from ({{ rules }}) as rules
    inner join (
        {{ btests.rule_figures(
            rules, ref('btests', 'int_btests__measures'), ref('btests', 'int_btests__potential_losses'),
            btests.subpopulations(btests.settings().predictors)
        ) }}
    ) as figures on rules.rule_id = figures.rule_id
{%- endmacro %}


{# The public columns of rules that a search found. #}
{% macro name_rules(rules) %}{{ return(btests.rule_rows(rules)) }}{% endmacro %}


{# What it takes to search one predictor's whole grid. Days are counted from the first day of `train`. #}
{% macro search_queries(predictor, fit) %}
    {% set first_day, windows = btests.date(fit.train_first_day), ref('btests', 'int_btests__partner_windows') %}

    {% set scored_windows %}
        select
            window_key,
            case when sample_name = 'test' then 1 else 0 end as is_test,
            partner_number,
            {{ btests.days_between(first_day, 'window_start') }} as first_day,
            period_days,
            {{ predictor.get('size_column', 'applications') }} as applications
        from {{ windows }} as windows
        where sample_name != 'live' and {{ btests.is_scored('windows', [predictor]) }}
    {% endset %}

    {% set measures %}
        select window_key, variant, support, metric_value
        from {{ ref('btests', 'int_btests__measures') }}
        where
            predictor = {{ btests.text(predictor.name) }}
            and sample_name != 'live'
            and support >= {{ btests.supports(predictor) | min }}
            and metric_value >= {{ predictor.grid.threshold | min }}
    {% endset %}

    {% set running_totals %}
        select
            partners.partner_number,
            {{ btests.days_between(first_day, 'totals.entry_day') }} as entry_day,
            {{ btests.potential_loss('totals.issued_amount', 'totals.defaulted_amount') }} as potential_loss,
            {%- for total in ['contracts', 'defaults', 'blockings'] %}
            {{ btests.as_bigint('totals.' ~ total) }} as {{ total }}{{ ',' if not loop.last }}
            {%- endfor %}
        from ({{ btests.running_totals(ref('btests', 'int_btests__ledger')) }}) as totals
        inner join (select distinct partner_id, partner_number from {{ windows }}) as partners
            on totals.partner_id = partners.partner_id
    {% endset %}
    {{ return({'windows': scored_windows, 'measures': measures, 'running_totals': running_totals}) }}
{% endmacro %}


{# One row per sample, `train` and `test`: its applications, and how many of them tuning can learn from. #}
{% macro outcome_counts() -%}
    select
        samples.sample_name,
        count(*) as applications,
        count(defaulted) as outcomes,
        count(case when {{ btests.is_known_loan('fit') }} then 1 end) as loans,
        count(case when defaulted = 1 then 1 end) as defaults
    from {{ ref('btests', 'stg_btests__applications') }} as staged
    cross join {{ ref('btests', 'int_btests__fit') }} as fit
    inner join ({{ btests.samples(ref('btests', 'int_btests__fit')) }}) as samples
        on staged.applied_on between samples.first_day and samples.last_day
    where samples.sample_name != 'live' and staged.applied_on <= fit.known_until
    group by samples.sample_name
{%- endmacro %}


{# Two queries of one row per partner: exact checksums of the `train` and `test` applications as tuning saw them. #}
{% macro fingerprint_queries(fit) %}
    {% set predictors, queries = btests.with_subpopulations(fit.settings.predictors), [] %}
    {% set day = btests.as_bigint(btests.days_between(btests.date(fit.train_first_day), 'applied_on') ~ ' + 1') %}
    {% set outcomes = ['1', 'floor(amount * 100)', 'defaulted + 1', 'floor(amount * 100) * defaulted'] %}
    {% set values = [] %}
    {% for predictor in btests.b_tests(predictors) %}{% do values.append('level_' ~ predictor.number) %}{% endfor %}
    {% for column in btests.flag_columns(predictors) %}{% do values.append(column ~ ' + 1') %}{% endfor %}

    {% for model, terms in [
        ('stg_btests__applications', outcomes), ('int_btests__binned_applications', values + ['length(segment)']),
    ] %}
        {% set query %}
            select partner_id {%- for term in terms %}, sum(({{ term }}) * {{ day }}){% endfor %}
            from {{ ref('btests', model) }}
            where {{ btests.within('applied_on', [fit.train_first_day, fit.test_last_day or fit.train_last_day]) }}
            group by partner_id
        {% endset %}
        {% do queries.append(query) %}
    {% endfor %}
    {{ return(queries) }}
{% endmacro %}


{# SQL for whether a column is one of very many whole numbers. #}
{% macro among_numbers(column, numbers) %}{{ return(btests.is_among(column, numbers)) }}{% endmacro %}
