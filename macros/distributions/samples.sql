{# The dates of the samples, from the settings and the span of the data: `train`, `test` and `known_until`. #}
{% macro sample_dates(settings, input) %}
    {% if not input.has_outcome %}
        {% do btests.inform('the applications have no outcome (`defaulted`), so all of them are `train` and nothing can be tuned.') %}
        {{ return({'train': [input.first_day, input.last_day], 'test': none, 'known_until': none}) }}
    {% endif %}

    {% set known_until = btests.day_after(input.last_day, -settings.outcome_lag_days) %}
    {% set known_days = [btests.day_count(input.first_day, known_until), 0] | max %}
    {% set train = settings.train or [
        input.first_day,
        btests.day_after(settings.test[0], -1) if settings.test else btests.day_after(input.first_day, known_days * 2 // 3 - 1),
    ] %}
    {% set dates = {'train': train, 'test': settings.test or [btests.day_after(train[1]), known_until], 'known_until': known_until} %}
    {% do btests.check_samples(dates, settings, input) %}
    {{ return(dates) }}
{% endmacro %}


{% macro check_samples(dates, settings, input) %}
    {% set needed = btests.axis_values(settings.predictors, 'loss_period_days') | min %}
    {% set history = 'The applications run from ' ~ input.first_day ~ ' to ' ~ input.last_day
        ~ ', and btests_outcome_lag_days (' ~ settings.outcome_lag_days ~ ') leaves outcomes known until ' ~ dates.known_until ~ '.' %}
    {% set short = [] %}
    {% for name in ['train', 'test'] %}
        {% set days = [btests.day_count([dates[name][0], input.first_day] | max, [dates[name][1], dates.known_until] | min), 0] | max %}
        {% if days < needed and btests.day_count(*dates[name]) < needed or days == 0 %}
            {% do btests.fail('the history is too short: `' ~ name ~ '` holds ' ~ btests.counted(days, 'day')
                ~ ' with known outcomes, and the shortest loss_period_days needs ' ~ needed ~ '. ' ~ history
                ~ ' Give a longer history, or change btests_' ~ name ~ ', btests_outcome_lag_days or btests_grid.') %}
        {% elif days < 364 %}
            {% do short.append('`' ~ name ~ '` holds ' ~ btests.counted(days, 'day')) %}
        {% endif %}
    {% endfor %}

    {% if short %}
        {% do btests.warn(short | join(' and ') ~ ' with known outcomes. Fraud is rare: under a year, triggers may be luck.') %}
    {% endif %}
    {% if dates.test[1] > dates.known_until %}
        {% do btests.warn('btests_test ends on ' ~ dates.test[1] ~ ', and its last outcomes count as unknown. ' ~ history) %}
    {% endif %}
    {% if input.first_day < dates.train[0] %}
        {% do btests.inform('applications before ' ~ dates.train[0] ~ ', the first day of btests_train, are in no sample.') %}
    {% endif %}
    {% if btests.day_after(dates.train[1]) < dates.test[0] %}
        {% do btests.inform('applications after btests_train and before btests_test are in no sample.') %}
    {% endif %}
{% endmacro %}


{# The samples as a list of `sample_name`, `first_day` and `last_day`. `live` runs to the last application. #}
{% macro samples(dates, last_day) %}
    {% set samples = [] %}
    {% for name, days in [
        ('train', dates.train),
        ('test', dates.test),
        ('live', [btests.day_after((dates.test or dates.train)[1]), last_day]),
    ] if days %}
        {% do samples.append({'sample_name': name, 'first_day': days[0], 'last_day': days[1]}) %}
    {% endfor %}
    {{ return(samples) }}
{% endmacro %}


{# What a model compiles with before the first build, as for `dbt parse` or `dbt docs generate`, and under --empty. #}
{% macro unbuilt_fit() %}
    {% set day = '2000-01-01' %}
    {{ return({
        'fit_id': '',
        'settings': btests.settings_to_store(),
        'dates': {'train': [day, day], 'test': none, 'known_until': none},
        'input': {
            'applications': 0, 'set_aside': 0, 'first_day': day, 'last_day': day, 'last_applied_on': day, 'last_plausible_day': day,
            'as_of': none, 'days_apart': 1, 'has_outcome': false, 'has_amount': false, 'knows_outcomes': false,
        },
    }) }}
{% endmacro %}


{# The details of this build's fit: `fit_id`, `settings`, `dates` and `input`. #}
{% macro fit() %}
    {{ return(btests.details_of(ref('btests', 'int_btests__fit')) or btests.unbuilt_fit()) }}
{% endmacro %}


{# A one-row query that hands a dictionary to later models, which read it with btests.details_of. #}
{% macro details_row(details) %}
    {{ return('select ' ~ btests.as_text(btests.text(tojson(details, sort_keys=true))) ~ ' as details') }}
{% endmacro %}


{% macro within(day, days) %}
    {{ return(day ~ ' between ' ~ btests.date(days[0]) ~ ' and ' ~ btests.date(days[1])) }}
{% endmacro %}
