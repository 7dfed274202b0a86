{# btests_manual_triggers, checked against the given predictors, as rules in the grid's form. #}
{% macro manual_rules(predictors) %}
    {% set given = btests.settings().manual_triggers or [] %}
    {% if given is string %}
        {% set relation = btests.input_relation('manual_triggers') %}
        {% set is_readable = btests.input_columns(relation) is not none %}
        {% set given = btests.query_rows('select * from ' ~ btests.input_rows(relation)) if is_readable else [] %}
    {% endif %}

    {% set rules = [] %}
    {% for row in btests.as_list(given) if execute %}
        {% if row is not mapping %}
            {% do btests.refuse('a rule of btests_manual_triggers', row, 'a dictionary') %}
        {% endif %}
        {% set rule = btests.manual_rule(row, btests.with_subpopulations(predictors)) %}
        {# The demo's triggers were written for the paper's grid, which the user is free to change. #}
        {% if rule is string and not (btests.is_demo() and 'manual_triggers' not in btests.given_vars()) %}
            {% do btests.fail('a rule of btests_manual_triggers ' ~ rule) %}
        {% elif rule is mapping and rule not in rules %}
            {% do rules.append(rule) %}
        {% endif %}
    {% endfor %}
    {{ return(rules) }}
{% endmacro %}


{# One rule, or text that says why the predictors cannot score it. #}
{% macro manual_rule(row, predictors) %}
    {% set name = row.get('predictor') | string | trim %}
    {% set predictor = predictors | selectattr('name', 'equalto', name) | first %}
    {% if not predictor %}
        {{ return("names the predictor '" ~ name
            ~ "', which is not in btests_predictors, or not in the active run. Did you mean "
            ~ btests.nearest_name(name, predictors | map(attribute='name'))
            ~ '? A new predictor needs `btests tune`.') }}
    {% endif %}

    {% set grid, rule = predictor.grid, {'predictor': name} %}
    {% set support_axis = 'min_hits' if predictor.type == 'concentration' else 'min_applications' %}
    {% set row = dict(row, loss_period_days=row.get('loss_period_days') or grid.loss_period_days | max) %}
    {% for axis, definition in btests.axis_definitions().items() if axis in grid %}
        {% do rule.update({'min_support' if axis == support_axis else axis: btests.checked_number(
            axis ~ ' in a rule of btests_manual_triggers for ' ~ name, row.get(axis), definition)}) %}
    {% endfor %}

    {% set fix = '. Add it to the grid and, if a run is active, run `btests tune`.' %}
    {% for axis in ['period_days', 'bin_count'] if axis in grid and rule[axis] not in grid[axis] %}
        {{ return('has ' ~ axis ~ ' ' ~ rule[axis] ~ ', and ' ~ name ~ ' is measured only at '
            ~ grid[axis] | join(', ') ~ fix) }}
    {% endfor %}
    {% if rule.min_support < grid[support_axis] | min %}
        {{ return('has ' ~ support_axis ~ ' ' ~ rule.min_support ~ ', and ' ~ name ~ ' is measured only from '
            ~ grid[support_axis] | min ~ fix) }}
    {% endif %}

    {% set variants = btests.variants(predictor) %}
    {% set wanted = (row.get('flag_parameters') or '').replace(' ', '').split(',') | sort %}
    {% for variant in variants %}
        {% if variant.get('bin_count') == rule.get('bin_count')
            and (variant.flag_parameters or '').replace(' ', '').split(',') | sort == wanted %}
            {{ return(dict(rule, variant=variant.variant, flag_parameters=variant.flag_parameters or none)) }}
        {% endif %}
    {% endfor %}
    {{ return("has flag_parameters '" ~ wanted | join(', ') ~ "', and " ~ name ~ "'s grid has only such as '"
        ~ variants[0].flag_parameters ~ "'" ~ fix) }}
{% endmacro %}


{# Rules in the grid's form as a query with their public columns. #}
{% macro rule_rows(rules) -%}
    select {{ btests.rule_columns() }}
    from (
        {{ btests.literal_rows({
            'predictor': 'text', 'variant': 'integer', 'bin_count': 'integer', 'flag_parameters': 'text',
            'period_days': 'integer', 'min_support': 'integer', 'threshold': 'double', 'loss_period_days': 'integer',
        }, rules) }}
    ) as given_rules
{%- endmacro %}
