-- One row per application that this build reads, with its derived flags beside its levels and its predictors' flags.
-- Like those, `flag_N_V` is the days until it is known, or null. Most patterns are few, and stand here as literals.
{{ config(enabled=btests.has_input('applications'), **btests.layout_by(['applied_on'])) }}
{% set scope, shared = ref('btests', 'int_btests__scope'), ref('btests', 'int_btests__shared_identities') %}
{% set stored, fitted = ref('btests', 'store_btests__patterns'), ref('btests', 'int_btests__patterns') %}
{% set run = btests.row_of(scope) %}
{% set patterns = btests.patterns_of(run.run_id, stored, fitted, ['lift', 'log_share', 'distance'] + run.derived)
    if run.derived else [] %}
{% set fields = btests.described_fields(run.settings.predictors, patterns) %}
{% set tied = fields.values() | selectattr('lifts') | list %}
{% set has_tails = 'high_numbers' in run.derived or 'low_numbers' in run.derived %}

with

{% if has_tails %}
    tails as (
        select
            {% for own in patterns if own.pattern in ('high_numbers', 'low_numbers') %}
                {% set cut = own.pattern | replace('numbers', 'cut') %}
                max(case
                    when pattern = '{{ cut }}' and predictor = {{ btests.text(own.predictor) }} then pattern_value
                end) as {{ own.pattern }}_{{ fields[own.predictor].number }},
            {% endfor %}
            segment as tail_segment
        from ({{ btests.part_of_run('patterns', scope, stored, fitted) }}) as patterns
        group by segment
    ),
{% endif %}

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
        *,
        {% for field in tied %}
            {{ btests.looked_up('group_' ~ field.number, field.lifts) }} as lift_{{ field.number }},
        {% endfor %}
        {{ btests.default_delay(run.settings) }} as default_delay
    from grouped
    {{ btests.computed_once() }}
),

-- A blank or unlisted answer is in no group. It breaks no tie, makes no form rare, and is not ordinary.
scored as (
    select
        *,
        0
        {% for field in tied %}
            + lift_{{ field.number }}
        {% endfor %} as lift,
        0
        {% for field in fields.values() %}
            + {{ btests.looked_up('group_' ~ field.number, field.log_shares) }}
        {% endfor %} as log_share,
        0
        {% for field in fields.values() if field.nearnesses %}
            + 1000 - {{ btests.looked_up('level_' ~ field.number, field.nearnesses) }}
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

{% if 'near_copies' in run.derived %}
    {% set same_form %}
        over (
            partition by partner_id, group_{{ fields.values() | map(attribute='number') | join(', group_') }}
            order by applied_on asc, coalesce(copy_number, 1) asc, application_id asc nulls last, amount asc nulls last
        )
    {% endset %}
    placed as (
        select
            *,
            rank() over (partition by partner_id order by applied_on) as place
        from scored
    ),

    -- The partner's last two forms with the same groups, and the applications that it has sent from their days on.
    followed as (
        select
            {% for back in [1, 2] %}
                lag(applied_on, {{ back }}) {{ same_form }} as sent_on_{{ back }},
                place - lag(place, {{ back }}) {{ same_form }} as sent_since_{{ back }},
            {% endfor %}
            *
        from placed
    )
{% else %}
    followed as (select * from scored)
{% endif %}

select
    {% for name in ['partner_id', 'new_segment', 'copy_number'] + btests.tracing_columns()
        + btests.measured_columns(run.settings.predictors) %}
        followed.{{ name }},
    {% endfor %}
    {% for flag in run.derived_flags %}
        {% for own in patterns if own.pattern == flag.derived %}
            {% set number = fields[own.predictor].number if own.predictor %}
            {% if flag.derived == 'early_defaults' %}
                followed.default_delay
            {% elif flag.derived == 'shared_with_fraud' %}
                shared.delay_days
            {% else %}
                case
                    when
                        {% if flag.derived == 'odd_combinations' %}
                            followed.lift < {{ own.pattern_value | int }}
                        {% elif flag.derived == 'too_ordinary' %}
                            followed.distance < {{ own.pattern_value | int }}
                        {% elif flag.derived == 'round_numbers' %}
                            {{ btests.is_multiple('followed.value_' ~ number, btests.as_double(own.pattern_value)) }}
                        {% elif flag.derived == 'high_numbers' %}
                            followed.value_{{ number }} > tails.high_numbers_{{ number }}
                        {% elif flag.derived == 'low_numbers' %}
                            followed.value_{{ number }} < tails.low_numbers_{{ number }}
                        {% else %}
                            -- Chance does not explain that so rare a form comes again so soon, on another day.
                            followed.sent_since_1 > 0
                            and followed.sent_on_{{ loop.index }}
                            >= {{ btests.add_days('followed.applied_on', -btests.identity_rule_days()) }}
                            and {{ loop.index }} * (
                                ln({{ btests.as_double('greatest(followed.sent_since_' ~ loop.index ~ ', 1)') }})
                                + {{ btests.as_double('followed.log_share + followed.lift') }} / 1000
                            ) < ln({{ loop.index }} * {{ btests.rare_share(run.constants) }})
                        {% endif %}
                        then 0
                end
            {% endif %} as flag_{{ flag.number }}_{{ loop.index }},
        {% endfor %}
    {% endfor %}
    followed.oddest_field
from followed
{% if has_tails %}
    left join tails on followed.segment = tails.tail_segment
{% endif %}
{% if 'shared_with_fraud' in run.derived %}
    left join {{ shared }} as shared
        on
            followed.partner_id = shared.partner_id
            and followed.applied_on = shared.applied_on
            and followed.checksum = shared.checksum
{% endif %}
