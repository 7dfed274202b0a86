{#
    How a run's evidence divides time, beside its constants. A week is one step of the scorecard and a block is one
    window, both numbered from 0 at the first day of `train`. Each week ends spans of half a block, one and two.
#}
{% macro evidence_plan(run) %}
    {% set window_days, week_days = run.settings.scorecard_window_days, run.settings.scorecard_step_days %}
    {% if window_days % week_days %}
        {% do btests.refuse('btests_scorecard_window_days', window_days,
            'a multiple of btests_scorecard_step_days (' ~ week_days ~ ')') %}
    {% endif %}
    {% set block_weeks, widths = window_days // week_days, [1] %}
    {% for predictor in btests.counted_signals(run) %}
        {% do widths.append(btests.scorecard_groups(predictor) | length) %}
    {% endfor %}
    {% set past_blocks = [run.constants.past_days | int // window_days, 2] | max %}
    {# Two windows for the longest span, its past, and the past that the blocks of that were held against. #}
    {% set reach_days = (2 + 2 * past_blocks) * window_days %}
    {% set first_day = [run.first_day, btests.day_after(run.train_first_day, 1 - reach_days)] | max %}
    {# A source that has dropped all of `train` is measured on what it has. #}
    {% set measured_until = run.train_last_day if run.first_day <= run.train_last_day else run.last_day %}
    {{ return(dict(
        run.constants,
        origin=run.train_first_day,
        first_day=first_day,
        window_days=window_days,
        week_days=week_days,
        reach_days=reach_days,
        block_weeks=block_weeks,
        spans=[[block_weeks // 2, 1] | max, block_weeks, 2 * block_weeks] | unique | list,
        past_blocks=past_blocks,
        groups=range(1, widths | max + 1) | list,
        first_week=btests.week_holding(first_day, run),
        last_week=btests.week_holding(run.last_day, run),
        last_train_week=[btests.week_holding(btests.day_after(measured_until), run) - 1, 0] | max,
    )) }}
{% endmacro %}


{# The number of the week that holds a day, while a model compiles. #}
{% macro week_holding(day, run) %}
    {{ return((btests.day_count(run.train_first_day, day) - 1) // run.settings.scorecard_step_days) }}
{% endmacro %}


{# The same in SQL. #}
{% macro week_of(day, plan) %}
    {{ return(btests.period_of(btests.days_between(btests.date(plan.origin), day) | trim, plan.week_days)) }}
{% endmacro %}


{% macro last_day_of(week_number, plan) %}
    {{ return(btests.add_days(btests.date(plan.origin), '(' ~ week_number ~ ' + 1) * ' ~ plan.week_days ~ ' - 1')) }}
{% endmacro %}


{# SQL for the number of the period of `length` that holds a position. Both count from 0, and may be negative. #}
{% macro period_of(position, length) %}
    {{ return(btests.as_integer('floor(' ~ btests.as_double(position) ~ ' / ' ~ length ~ ')')) }}
{% endmacro %}


{# SQL for the sum of a row's `hits` or `expected` in all groups. #}
{% macro over_groups(name, plan) %}
    {{ return('(' ~ name ~ '_' ~ plan.groups | join(' + ' ~ name ~ '_') ~ ')') }}
{% endmacro %}


{# What a volume is held against. #}
{% macro volume_columns() %}
    {{ return(['portfolio_size', 'typical_volume', 'days_open', 'new_segment_volume']) }}
{% endmacro %}


{# The select list that adds up weeks or blocks. Flags may be known in other weeks than their applications. #}
{% macro summed_counts(plan, prefix='') -%}
    {%- for g in plan.groups %}
    least(sum(hits_{{ g }}), sum(applications)) as {{ prefix }}hits_{{ g }},
    sum(expected_{{ g }}) as {{ prefix }}expected_{{ g }},
    {%- endfor %}
    {%- for name in ['applications', 'separate_applications'] + btests.volume_columns() %}
    sum({{ name }}) as {{ prefix }}{{ name }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{# The select list of such sums from an outer join to `pasts`. #}
{% macro past_counts(plan) -%}
    {%- for g in plan.groups %}
    coalesce(pasts.past_hits_{{ g }}, 0) as past_hits_{{ g }},
    coalesce(pasts.past_expected_{{ g }}, 0) as past_expected_{{ g }},
    {%- endfor %}
    {%- for name in ['applications'] + btests.volume_columns() %}
    coalesce(pasts.past_{{ name }}, 0) as past_{{ name }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{# A pre-hook of the evidence's kept tables. They mirror the input, for the run that scores and no other. #}
{% macro forget_recounted(scope_model, has_late_flags=false) %}
    {% if not is_incremental() %}{{ return('') }}{% endif %}
    {% set run = btests.row_of(scope_model) %}
    {% set late = run.derived_flags | selectattr('known_within') | map(attribute='number') | list %}
    {{ return(btests.delete_rows(this, '1 = 1' if flags.EMPTY or run.is_recounted_whole
        else 'week_number >= ' ~ btests.week_holding(run.recounted_from, run) ~ (' or predictor_number in '
            ~ btests.in_list(late) ~ ' and known_on >= ' ~ btests.date(run.recounted_from) if has_late_flags and late
            else ''))) }}
{% endmacro %}


{# SQL for the row of int_btests__mixes that a binned application is held against. Segments are in lower case. #}
{% macro mix_key(plan) %}
    {{ return("coalesce('Week ' || " ~ btests.as_text(btests.week_of('applied_on', plan))
        ~ " || ' of ' || new_segment, segment)") }}
{% endmacro %}
