-- One row per application that this build reads, with its derived flags beside its levels and its predictors' flags.
-- Like those, `flag_N_V` is the days until it is known, or null. The run's patterns are few, and stand here as literals.
{{ config(enabled=btests.has_input('applications'), **btests.layout_by(['applied_on'])) }}
{% set run = btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set patterns = btests.patterns_of(
    run.run_id, ref('btests', 'store_btests__patterns'), ref('btests', 'int_btests__patterns'),
    ['lift', 'log_share', 'distance', 'odd_combinations', 'too_ordinary', 'round_numbers']
) %}
{% set is_on = run.derived_flags | map(attribute='derived') | list %}
{% set fields = btests.described_fields(run.settings.predictors, patterns) %}
{% set tied = fields.values() | selectattr('lifts') | list %}
{% set kept = ['partner_id', 'new_segment', 'copy_number'] + btests.tracing_columns()
    + btests.measured_columns(run.settings.predictors) %}
{% set shared = ref('btests', 'int_btests__shared_identities') %}

with

grouped as (
    select
        {% for field in fields.values() %}
            {{ btests.group_of(field) }} as group_{{ field.number }},
        {% endfor %}
        *
    from {{ ref('btests', 'int_btests__scoring_applications') }}
    {{ btests.computed_once() }}
),

lifted as (
    select
        {% for field in tied %}
            {{ btests.looked_up('group_' ~ field.number, field.lifts) }} as lift_{{ field.number }},
        {% endfor %}
        *
    from grouped
    {{ btests.computed_once() }}
),

-- A blank or unlisted answer is in no group. It breaks no tie, makes no form rare, and is not ordinary.
scored as (
    select
        {% for name in kept %}
            {{ name }},
        {% endfor %}
        {% for own in patterns if own.pattern == 'round_numbers' %}
            case
                when {{ btests.is_multiple(
                    'value_' ~ fields[own.predictor].number, btests.as_double(own.pattern_value)
                ) }} then 0
            end as flag_{{ btests.derived_number('round_numbers') }}_{{ loop.index }},
        {% endfor %}
        checksum,
        {{ btests.default_delay(run.settings) }} as default_delay,
        0
        {% for field in tied %}
            + lift_{{ field.number }}
        {% endfor %} as lift,
        0
        {% for field in fields.values() %}
            + case
                when group_{{ field.number }} = 0 then 0
                else {{ btests.looked_up('level_' ~ field.number, field.log_shares) }}
            end
        {% endfor %} as log_share,
        0
        {% for field in fields.values() if field.nearnesses %}
            + 500 - {{ btests.looked_up('level_' ~ field.number, field.nearnesses) }}
        {% endfor %} as distance,
        {% if tied %}
            case least(lift_{{ tied | map(attribute='number') | join(', lift_') }}, 0)
                {% for field in tied %}
                    when lift_{{ field.number }} then {{ field.number }}
                {% endfor %}
            end
        {% else %}
            {{ btests.as_integer('null') }}
        {% endif %} as oddest_field
    from lifted
    {{ btests.computed_once() }}
),

{% if 'near_copies' in is_on %}
    {% set same_form %}
        over (
            partition by partner_id, level_{{ fields.values() | map(attribute='number') | join(', level_') }}
            order by applied_on asc, coalesce(copy_number, 1) asc, application_id asc nulls last, amount asc nulls last
        )
    {% endset %}
    placed as (
        select
            *,
            rank() over (partition by partner_id order by applied_on) as place
        from scored
    ),

    -- Of one day's alike forms, only the first follows an earlier day's.
    followed as (
        select
            *,
            lag(applied_on) {{ same_form }} as last_sent_on,
            place - lag(place) {{ same_form }} as sent_since
        from placed
    )
{% else %}
    followed as (select * from scored)
{% endif %}

select
    {% for name in kept %}
        followed.{{ name }},
    {% endfor %}
    {% for flag in run.derived_flags %}
        {% set cut = patterns | selectattr('pattern', 'equalto', flag.derived) | map(attribute='pattern_value') | first %}
        {% for column in btests.flag_columns([flag]) %}
            {% if flag.derived == 'early_defaults' %}
                followed.default_delay
            {% elif flag.derived == 'shared_with_fraud' %}
                shared.delay_days
            {% elif flag.derived == 'odd_combinations' %}
                case when followed.lift < {{ cut | int }} then 0 end
            {% elif flag.derived == 'too_ordinary' %}
                case when followed.distance < {{ cut | int }} then 0 end
            {% elif flag.derived == 'near_copies' %}
                -- Chance does not explain that so rare a form comes again so soon.
                case
                    when
                        followed.sent_since > 0
                        and followed.last_sent_on
                        >= {{ btests.add_days('followed.applied_on', -btests.identity_rule_days()) }}
                        and followed.sent_since * exp((followed.log_share + followed.lift) / 1e3)
                        < {{ btests.rare_share(run.constants) }}
                        then 0
                end
            {% else %}
                followed.{{ column }}
            {% endif %} as {{ column }},
        {% endfor %}
    {% endfor %}
    followed.oddest_field
from followed
{% if 'shared_with_fraud' in is_on %}
    left join {{ shared }} as shared
        on
            followed.partner_id = shared.partner_id
            and followed.applied_on = shared.applied_on
            and followed.checksum = shared.checksum
{% endif %}
