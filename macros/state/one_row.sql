{#
    Three models are one typed row each: stg_btests__input, int_btests__fit and int_btests__scope. SQL joins them.
    A model reads one while it compiles only if the shape of its SQL depends on it, as on a stored run's predictors.
#}

{# What the input check finds. All three models have these columns. #}
{% macro input_facts() %}
    {{ return({
        'applications': 'bigint', 'set_aside': 'bigint', 'first_day': 'date', 'last_day': 'date',
        'last_applied_on': 'date', 'last_plausible_day': 'date', 'as_of': 'date', 'days_apart': 'integer',
        'has_amount': 'boolean', 'has_outcome': 'boolean', 'knows_outcomes': 'boolean',
    }) }}
{% endmacro %}


{% macro sample_days() %}
    {{ return(dict.fromkeys(['train_first_day', 'train_last_day', 'test_first_day', 'test_last_day'], 'date')) }}
{% endmacro %}


{# One of those models as a dictionary. Read once an invocation. #}
{% macro row_of(relation) %}
    {% if not btests.is_built(relation) %}{{ return(btests.unbuilt_row()) }}{% endif %}
    {% set memo, key = btests.memo(), 'row of ' ~ relation.identifier %}
    {% if key not in memo %}
        {% set row = btests.first_row('select * from ' ~ relation) %}
        {# An earlier release's row lacks columns, until the refresh has built it again. #}
        {% do memo.update({key: dict(btests.unbuilt_row(), **(row or {}))}) %}
    {% endif %}
    {{ return(memo[key]) }}
{% endmacro %}


{# A query's first row, or none, with its days as text, its counts as integers and its JSON parsed. #}
{% macro first_row(query) %}
    {% for row in btests.query_rows(query) %}
        {% for name, value in row.items() if value is not none %}
            {% if name in ('settings', 'watched', 'manual_rules', 'constants', 'derived', 'derived_flags', 'late') %}
                {% do row.update({name: fromjson(value)}) %}
            {% elif value.year is defined %}
                {% do row.update({name: value.isoformat()[:10]}) %}
            {% elif name in ('applications', 'set_aside') %}
                {% do row.update({name: value | int}) %}
            {% endif %}
        {% endfor %}
        {{ return(row) }}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{#
    Any of the three before the first build, as for `dbt parse` or `dbt docs generate`, and under --empty.
    No kept row has its run_key, so it scores nothing and forgets nothing.
#}
{% macro unbuilt_row() %}
    {% set row = {
        'applications': 0, 'set_aside': 0, 'days_apart': 1, 'longest_window_days': 1, 'fit_id': '', 'model_key': '',
        'run_key': '(unbuilt)', 'active_key': '(unbuilt)', 'settings': btests.settings_to_store(),
        'format_version': btests.format_version(), 'constants': btests.constants_of(),
    } %}
    {% for value, names in [
        ('2000-01-01', ['first_day', 'last_day', 'last_applied_on', 'last_plausible_day', 'train_first_day']),
        ('2000-01-01', ['train_last_day', 'fitted_until', 'from_day', 'first_read_day', 'counted_from', 'judged_from']),
        ('2000-01-01', ['recounted_from']),
        (none, ['as_of', 'test_first_day', 'test_last_day', 'known_until', 'run_id', 'formula_from']),
        (false, ['has_amount', 'has_outcome', 'knows_outcomes', 'is_whole', 'is_just_fitted']),
        (false, ['is_recounted_whole', 'is_draft']),
        ([], ['watched', 'manual_rules', 'derived', 'derived_flags']),
        ({}, ['late']),
    ] %}
        {% do row.update(dict.fromkeys(names, value)) %}
    {% endfor %}
    {{ return(row) }}
{% endmacro %}


{# A pre-hook of the models that take their shape from today's settings, and their rows from a fit. #}
{% macro demand_current_fit() %}
    {% set fit = btests.earlier_build_of('int_btests__fit') %}
    {% if fit and flags.WHICH != 'clone' and 'model.btests.int_btests__fit' not in selected_resources %}
        {% set changed = btests.changed_settings(btests.row_of(fit).settings) %}
        {% do btests.fail(changed | join(', ') ~ ' changed since the bins were fitted. '
            ~ 'Run `dbt build --select tag:btests_tuning`, or `btests tune`.') if changed %}
    {% endif %}
    {{ return('') }}
{% endmacro %}
