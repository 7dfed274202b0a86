{# The first and last days of `train` and `test`, and `known_until`, from the settings and the span of the data. #}
{% macro sample_dates(settings, input) %}
    {% set all_train = {'train_first_day': input.first_day, 'train_last_day': input.last_day} %}
    {% if not input.has_outcome %}
        {% do btests.inform('the applications have no outcome (`defaulted`), '
            ~ 'so all of them are `train`, and nothing is tuned against losses.') %}
        {{ return(all_train) }}
    {% endif %}

    {% set known_until = btests.day_after(input.last_day, -settings.outcome_lag_days) %}
    {% set known_days = [btests.day_count(input.first_day, known_until), 0] | max %}
    {% set two_thirds = btests.day_after(input.first_day, known_days * 2 // 3 - 1) %}
    {% set train = settings.train
        or [input.first_day, btests.day_after(settings.test[0], -1) if settings.test else two_thirds] %}
    {% set test = settings.test or [btests.day_after(train[1]), known_until] %}
    {% set needed = btests.axis_values(settings.predictors, 'loss_period_days') | min %}
    {% set is_free = settings.strategy == 'recommended' and not (settings.train or settings.test) %}
    {% if is_free and [btests.day_count(*train), btests.day_count(*test)] | min < needed %}
        {% do btests.inform('only ' ~ btests.counted(known_days, 'day') ~ ' of applications have known outcomes, '
            ~ 'so all of them are `train`, and nothing is tuned against losses. That takes ' ~ 3 * needed ~ '.') %}
        {{ return(dict(all_train, known_until=known_until)) }}
    {% endif %}
    {% do btests.check_samples({'train': train, 'test': test, 'known_until': known_until}, needed, settings, input) %}
    {{ return(dict(zip(btests.sample_days(), train + test), known_until=known_until)) }}
{% endmacro %}


{% macro check_samples(dates, needed, settings, input) %}
    {% set history = 'The applications run from ' ~ input.first_day ~ ' to ' ~ input.last_day
        ~ ', and btests_outcome_lag_days (' ~ settings.outcome_lag_days ~ ') leaves outcomes known until '
        ~ dates.known_until ~ '.' %}
    {% set short = [] %}
    {% for name in ['train', 'test'] %}
        {% set days = [btests.day_count([dates[name][0], input.first_day] | max,
            [dates[name][1], dates.known_until] | min), 0] | max %}
        {% if days < needed and btests.day_count(*dates[name]) < needed or days == 0 %}
            {% do btests.fail('the history is too short: `' ~ name ~ '` holds ' ~ btests.counted(days, 'day')
                ~ ' with known outcomes, and the shortest loss_period_days needs ' ~ needed ~ '. ' ~ history
                ~ ' Give a longer history, or change btests_' ~ name ~ ', btests_outcome_lag_days or btests_grid.') %}
        {% elif days < 364 %}
            {% do short.append('`' ~ name ~ '` holds ' ~ btests.counted(days, 'day')) %}
        {% endif %}
    {% endfor %}

    {% if short %}
        {% do btests.warn(short | join(' and ')
            ~ ' with known outcomes. Fraud is rare: under a year, triggers may be luck.') %}
    {% endif %}
    {% if dates.test[1] > dates.known_until %}
        {% do btests.warn('btests_test ends on ' ~ dates.test[1] ~ ', and its last outcomes count as unknown. '
            ~ history) %}
    {% endif %}
    {% if input.first_day < dates.train[0] %}
        {% do btests.inform('applications before ' ~ dates.train[0]
            ~ ', the first day of btests_train, are in no sample.') %}
    {% endif %}
    {% if btests.day_after(dates.train[1]) < dates.test[0] %}
        {% do btests.inform('applications after btests_train and before btests_test are in no sample.') %}
    {% endif %}
{% endmacro %}
