{# The signals that need no setting, by their names in btests_derived_signals. docs/signals.md has the method. #}
{% macro derived_signal_names() %}
    {{ return({
        'early_defaults': '(Early defaults)', 'shared_with_fraud': '(Shared with a fraud)',
        'odd_combinations': '(Odd combinations)', 'too_ordinary': '(Too ordinary)',
        'round_numbers': '(Round numbers)', 'near_copies': '(Near-copies)',
        'high_numbers': '(High numbers)', 'low_numbers': '(Low numbers)', 'rings': '(Ring)',
    }) }}
{% endmacro %}


{# A derived signal's predictor_number, which is above any predictor's or sub-population's. #}
{% macro derived_number(name) %}{{ return(1001 + (btests.derived_signal_names() | list).index(name)) }}{% endmacro %}


{# SQL for whether a predictor_number is a derived signal's. #}
{% macro is_derived(number) -%}
    ({{ number }} >= {{ btests.derived_number('early_defaults') }})
{%- endmacro %}


{# SQL for whether it is that of high or of low numbers. #}
{% macro is_tail(number) -%}
    ({{ number }} in ({{ btests.derived_number('high_numbers') }}, {{ btests.derived_number('low_numbers') }}))
{%- endmacro %}


{# Some rows of a run's patterns, or of the last fit's until there is a run. #}
{% macro patterns_of(run_id, stored, fitted, names) %}
    {% if not btests.is_built(stored if run_id else fitted) %}{{ return([]) }}{% endif %}
    {{ return(btests.query_rows(
        'select * from ' ~ (stored if run_id else fitted) ~ ' where pattern in ' ~ btests.in_list(names)
        ~ (' and run_id = ' ~ btests.text(run_id) if run_id else '') ~ ' order by pattern, level_number, other_group'
    )) }}
{% endmacro %}


{#
    The derived flags that some patterns allow, in the shape of concentration predictors. Each pattern of a signal's
    name is one of its variants. `known_within` is the most days that such a flag takes to become known. `reads` has
    the predictor_number of each B-test that it rests on.
#}
{% macro derived_flags(patterns, settings) %}
    {% set flags, fields = [], btests.b_tests(settings.predictors) %}
    {% set numbers = fields | selectattr('type', 'equalto', 'numeric') | list %}
    {% for name, wordings, known_within, reads in [
        ('early_defaults', ['earlier applications that have now defaulted'], settings.outcome_lag_days, []),
        ('shared_with_fraud', ['applications with a phone or an applicant of a confirmed fraud'],
            2 * settings.scorecard_window_days if patterns else 0, []),
        ('odd_combinations', ['applications whose answers do not go together',
            'applications whose answers almost never go together'], 0, fields),
        ('too_ordinary', ['applications whose numbers are all near the middle',
            'applications whose numbers are all very near the middle'], 0, numbers),
        ('round_numbers', ['applications with {} a multiple of {}'] * 6, 0, numbers),
        ('high_numbers', ["applications with {} in their segment's highest tenth"] * 6, 0, numbers),
        ('low_numbers', ["applications with {} in their segment's lowest tenth"] * 6, 0, numbers),
        ('near_copies', ['applications that nearly copy one of the month before',
            'applications that nearly copy two of the month before'], 0, fields),
    ] %}
        {% set phrases = [] %}
        {% for own in patterns if own.pattern == name %}
            {% set step = '{:,.12g}'.format((own.pattern_value or 0) | float) %}
            {% do phrases.append(wordings[loop.index0].format(own.predictor, step)) %}
        {% endfor %}
        {% do flags.append({
            'name': btests.derived_signal_names()[name], 'derived': name, 'number': btests.derived_number(name),
            'type': 'concentration', 'reason': '{phrase}', 'grid': {'phrase': phrases}, 'known_within': known_within,
            'reads': reads | map(attribute='number') | list,
        }) if phrases %}
    {% endfor %}
    {{ return(flags) }}
{% endmacro %}


{# What the evidence of a run counts beside the volume: its predictors, and its derived flags. #}
{% macro counted_signals(run) %}{{ return(run.settings.predictors + run.derived_flags) }}{% endmacro %}


{# The days of earlier applications that a day's derived flags rest on. #}
{% macro derived_reach(run) %}
    {{ return(([btests.identity_rule_days()] + run.derived_flags | map(attribute='known_within') | list) | max
        if run.derived_flags else 0) }}
{% endmacro %}


{# SQL for the number that samples a row of `applications`: each partner gives every k-th day of the `fit`'s train. #}
{% macro sampling_turn() -%}
    applications.partner_number + {{ btests.days_between('fit.train_first_day', 'applications.applied_on') | trim }}
{%- endmacro %}


{# SQL for the group of a B-test that a binned application is in, or 0. #}
{% macro group_of(predictor) -%}
    case
        {%- for group in btests.scorecard_groups(predictor) %} when {{ group.condition }} then {{ group.group_number }}
        {%- endfor %} else 0
    end
{%- endmacro %}


{# SQL for whether a number is a multiple of a step. Zero is not, as it is an answer of its own. #}
{% macro is_multiple(number, step) -%}
    ({{ number }} != 0 and abs({{ number }} / {{ step }} - floor({{ number }} / {{ step }} + 5e-1)) < 1e-9)
{%- endmacro %}


{# SQL for the value that a dictionary has for a key, or 0. #}
{% macro looked_up(key, values) -%}
    {%- if values -%}
    case {{ key }} {%- for own, value in values.items() %} when {{ own }} then {{ value }}{% endfor %} else 0 end
    {%- else %}0{% endif -%}
{%- endmacro %}


{# What a binned application keeps of the staged one, for the evidence and the cases. #}
{% macro kept_columns(settings) %}
    {% set columns = btests.tracing_columns() + ['checksum', 'form_key', 'defaulted_on'] %}
    {% for predictor in settings.predictors if predictor.type == 'numeric' %}
        {% do columns.append('value_' ~ predictor.number) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# SQL for the days until a staged application is known as an early default; null if it is none. #}
{% macro default_delay(settings) -%}
    {%- set days = btests.as_integer(btests.days_between('applied_on', 'defaulted_on') | trim) -%}
    case
        when defaulted = 1 and defaulted_on is null then {{ settings.outcome_lag_days }}
        when defaulted = 1 and {{ days }} <= {{ settings.outcome_lag_days }} then greatest({{ days }}, 0)
    end
{%- endmacro %}


{# The B-tests by name, each with its patterns as dictionaries for `looked_up`, and the field that it is tied to. #}
{% macro described_fields(predictors, patterns) %}
    {% set fields = {} %}
    {% for predictor in btests.b_tests(predictors) %}
        {% do fields.update({predictor.name: dict(predictor, lifts={}, log_shares={}, nearnesses={})}) %}
    {% endfor %}
    {% for own in patterns if own.pattern in ('lift', 'log_share', 'distance') %}
        {% set field, level, value = fields[own.predictor], own.level_number | int, own.pattern_value | int %}
        {% if own.pattern == 'lift' %}
            {% do field.update(tied_to=own.other_predictor) %}
            {% do field.lifts.setdefault(level, {}).update({own.other_group | int: value}) %}
        {% else %}
            {% do field.log_shares.update({level: value}) if own.pattern == 'log_share'
                else field.nearnesses.update({level: 1000 - value}) %}
        {% endif %}
    {% endfor %}
    {% for field in fields.values() %}
        {% for group, lifts in field.lifts.items() | list %}
            {% do field.lifts.update({group: btests.looked_up('group_' ~ fields[field.tied_to].number, lifts)}) %}
        {% endfor %}
    {% endfor %}
    {{ return(fields) }}
{% endmacro %}


{# The typed fields of phones and applicants that the first `bureau_hits` predictor finds in the input. #}
{% macro identity_columns(relation, settings) %}
    {% for predictor in settings.predictors if predictor.get('preset') == 'bureau_hits' %}
        {% set inputs = btests.flag_inputs(predictor, btests.application_fields(relation, settings)) %}
        {{ return([inputs.get('phone'), inputs.get('applicant_id')] | select | list) }}
    {% endfor %}
    {{ return([]) }}
{% endmacro %}
