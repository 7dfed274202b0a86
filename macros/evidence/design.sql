{#
    What the engine of evidence takes for granted. docs/evidence.md explains each. A stored run's alerts depend on
    them, so a change needs a new format_version(). Numbers of four digits are in thousandths.
#}
{% macro evidence_constants() %}
    {{ return({
        'unfitted_spreads': {'between_spread': 0.05, 'within_spread': 0.005, 'volume_spread': 0.1},
        'unfitted_likeness': 0.05,
        'least_z': 2,
        'crowded_share': 0.3,
        'crowded_size': 50,
        'field_odds': 0.5,
        'likeness_discount': 4,
        'vote_of_a_flag': 0.85,
        'surge_multiple': 2.5,
        'surge_size': 12,
        'beyond_rush': 1.3,
        'cost_of_a_field': 0.35,
        'least_from_fields': -2.3,
        'cost_of_no_past': 1.4,
        'tempering': {'rush': {'slope': 0.75, 'offset': 0.25}, 'odd_clientele': {'slope': 0.35, 'offset': 1.2}},
        'most_above_latest': 4000,
        'lasting': {'percent': 60, 'latest': 2400, 'earlier': 1200, 'most': 2800},
        'second_look': {
            'from': 1000, 'most': 2000, 'least_applications': 20, 'fewest_clienteles': 20, 'most_clienteles': 200,
            'base': 1.4, 'strange': 4.4, 'sharp': 8.7, 'distance': 0.85, 'freedom': -2.2, 'clienteles': 1.15,
            'past': -0.4, 'first_look': -0.4,
        },
        'across': {
            'least_past': 10, 'entities_a_partner': 1.25, 'slope': 2, 'growth': 4, 'telling': 2000, 'ordinary': 1500,
        },
        'odd_block': 1,
        'floor': -2,
    }) }}
{% endmacro %}


{# SQL for the likeness of two predictors, given by their numbers, where none was measured. #}
{% macro unfitted_likeness(one, other) -%}
    case when {{ one }} = {{ other }} then 1 else {{ btests.evidence_constants().unfitted_likeness }} end
{%- endmacro %}


{#
    How the engine divides time. Steps and blocks are numbered from 0 at the first day of `train`; a block is as long
    as a window. Each step ends spans of half a window, one and two, given in steps. A span's past is the blocks
    before it, each of which was first checked against the blocks before itself.
#}
{% macro evidence_design(settings) %}
    {% set window_days, step_days = settings.scorecard_window_days, settings.scorecard_step_days %}
    {% if window_days % step_days %}
        {% do btests.refuse('btests_scorecard_window_days', window_days,
            'a multiple of btests_scorecard_step_days (' ~ step_days ~ ')') %}
    {% endif %}
    {% set steps, widths = window_days // step_days, [1] %}
    {% set past_blocks, checked_blocks = [252 // window_days, 2] | max, [168 // window_days, 2] | max %}
    {% for predictor in settings.predictors %}
        {% do widths.append(btests.scorecard_groups(predictor) | length) %}
    {% endfor %}
    {# Before the window: the rest of the longest span, a part of a block, both pasts, and flags that are known late. #}
    {{ return({
        'window_days': window_days,
        'step_days': step_days,
        'block_steps': steps,
        'spans': [[steps // 2, 1] | max, steps, 2 * steps] | unique | list,
        'past_blocks': past_blocks,
        'checked_blocks': checked_blocks,
        'past_days': (2 + past_blocks + checked_blocks + 2) * window_days,
        'min_applications': 3,
        'copies': 1,
        'across_days': [window_days * 3 // 4, 1] | max,
        'predictors': settings.predictors,
        'groups': range(1, widths | max + 1) | list,
    }) }}
{% endmacro %}


{# That design, for all steps of a fit or a scope, or from the one that holds `from_day`. The last may be unfinished. #}
{% macro evidence_plan(run, from_day=none) %}
    {% set plan = btests.evidence_design(run.settings) %}
    {% set from_day = [from_day or run.train_first_day, run.last_day] | min %}
    {% for name, day in {'first_step': from_day, 'last_step': run.last_day}.items() %}
        {% do plan.update({name: (btests.day_count(run.train_first_day, day) - 1) // plan.step_days}) %}
    {% endfor %}
    {# A reason counts no day before the first application, unless the source has since dropped that. #}
    {% do plan.update(first_number=[btests.day_count(run.train_first_day, run.first_day) - 1, 0] | min) %}
    {{ return(dict(plan, origin=run.train_first_day, days=[
        btests.day_after(from_day, 1 - plan.window_days - plan.past_days), run.last_day,
    ])) }}
{% endmacro %}


{# A run with a scorecard of this engine scores every step in the scope. Any other needs the last, for the watchlist. #}
{% macro scoring_plan(scope) %}
    {{ return(btests.evidence_plan(scope, scope.from_day if btests.is_scored_by_engine(scope) else scope.last_day)) }}
{% endmacro %}


{# The further levels are weighed together and for today alone. Each holds one copy of the applications. #}
{% macro entity_plan(scope) %}
    {{ return(dict(btests.evidence_plan(scope, scope.last_day), copies=btests.entity_levels() | length)) }}
{% endmacro %}


{% macro is_scored_by_engine(scope) %}
    {{ return(scope.scorecard_features | length > 0 and scope.get('format_version', 1) > 1) }}
{% endmacro %}


{# SQL for the number of the period of `length` that holds a position. Both count from 0, and may be negative. #}
{% macro period_of(position, length) %}
    {{ return(btests.as_integer('floor(' ~ btests.as_double(position) ~ ' / ' ~ length ~ ')')) }}
{% endmacro %}
