{#
    The days that profiles are made of, each as [first, last]. The current profile holds four half-lives, after
    which an application would weigh under a sixteenth; the history is the days before it.
#}
{% macro profile_span(today) %}
    {% set settings = btests.settings() %}
    {% set history_end = btests.day_after(today, -4 * settings.profile_half_life_days) %}
    {{ return({
        'today': today,
        'current': [btests.day_after(history_end), today],
        'history': [btests.day_after(history_end, 1 - settings.profile_history_days), history_end],
    }) }}
{% endmacro %}


{# An application's weight in the current profile, in ten-thousandths: whole numbers add up alike in any order. #}
{% macro profile_weight(span) %}
    {% set half_lives = btests.as_double(btests.days_between('applied_on', btests.date(span.today)))
        ~ ' / ' ~ btests.settings().profile_half_life_days %}
    {{ return('case when applied_on >= ' ~ btests.date(span.current[0]) ~ ' then '
        ~ btests.as_bigint('floor(1e4 * power(5e-1, ' ~ half_lives ~ ') + 5e-1)') ~ ' else 0 end') }}
{% endmacro %}
