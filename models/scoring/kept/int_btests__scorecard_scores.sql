-- One row per scored run that has a scorecard, and partner-window.
-- depends_on: {{ ref('btests', 'store_btests__scorecard_bins') }}
{{ config(
    enabled=btests.has_input('applications'),
    pre_hook="{{ btests.forget_rescored('window_end') }}"
) }}
{% set scope = btests.scope() %}
{% set applications = ref('btests', 'int_btests__scoring_applications') %}
{% set level_counts, bins = btests.scoring_fit('level_counts'), btests.scoring_fit('bins') %}
{% set columns = {
    'partner_id': 'text', 'sample_name': 'text', 'window_start': 'date', 'window_end': 'date',
    'applications': 'integer', 'score': 'integer', 'reason_1': 'text', 'reason_2': 'text', 'reason_3': 'text',
} %}
{% for feature in btests.scorecard_features() %}{% do columns.update({feature ~ '_points': 'integer'}) %}{% endfor %}

with

{% if scope.scorecard_features %}
    {% set calendar = btests.scorecard_calendar(scope.settings, scope.dates, [scope.from_day, scope.input.last_day]) %}

    card as (
        select * from {{ ref('btests', 'store_btests__scorecard_bins') }}
        where run_id = {{ btests.text(scope.run_id) }}
    ),

    window_signals as (
        {{ btests.scorecard_signals(applications, level_counts, calendar, scope.settings, scope.scorecard_features) }}
    ),

    window_points as ({{ btests.scorecard_scores('window_signals', 'card', bins, scope.settings.predictors) }}),

    partners as (
        select distinct
            partner_number,
            partner_id
        from {{ applications }}
    ),

    windows as ({{ calendar }}),

    scores as (
        select
            window_points.*,
            partners.partner_id,
            windows.sample_name,
            windows.window_start,
            windows.window_end,
            card.points + {{ btests.scorecard_features() | join('_points + ') }}_points as score
        from window_points
        inner join partners on window_points.partner_number = partners.partner_number
        inner join windows on window_points.window_number = windows.window_number
        inner join card on card.feature = 'base'
    )
{% else %}
    scores as ({{ btests.literal_rows(columns, []) }})
{% endif %}

select
    {% for name, kind in columns.items() %}
        cast({{ name }} as {{ btests.type_of(kind) }}) as {{ name }},
    {% endfor %}
    {{ btests.run_columns(scope) }}
from scores
