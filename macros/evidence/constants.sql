{#
    All that the evidence takes for granted. A run stores them when it is first scored, and is scored by its own copy
    from then on, so a change here reaches only new runs.
#}
{% macro evidence_constants() %}
    {{ return({
        'past_days': (252, 'The length of a past: long enough to steady a small partner, and under a year old.'),
        'hold_days': (364, 'For a year after a change, blocks are held against the past before it.'),
        'odd_evidence': (3, 'The raw evidence that is odd: 20 times likelier under fraud. An alert takes twice this.'),
        'field_chance': (0.15, 'The chance that a fraud shows in a given field: an inventor has few habits.'),
        'volume_chance': (0.7, 'The chance that a fraud shows in the volume: most add to real applications.'),
        'default_between_spread': (0.05, 'Until measured, partners differ by 11 points on a group that holds half.'),
        'default_within_spread': (0.005, "Until measured, a partner's own mix wanders a tenth as much, in variance."),
        'default_volume_spread': (0.1, "Until measured, a partner's volume wanders by a third."),
        'fewest': (3, 'The least applications for a score and partners for a bar, and the weight of a default.'),
        'far_out': (3, 'The standard errors that chance does not explain. There a fit caps, and a surge slows.'),
        'suspending_shift': (0.1, "The change in a group's share at the average partner that no season explains."),
        'honest_share': (0.9, "The share of partners taken to be honest when the lender's own history is measured."),
        'tail_slope': (3, 'Real tails are heavy, so the bar rises this much faster than what one in ten reaches.'),
        'most_bar': (36, 'The most raw evidence that an alert takes, so that no history silences the monitor.'),
        'alert_probability': (0.4, 'The probability that the bar stands for, and from which the scorecard alerts.'),
    }) }}
{% endmacro %}


{# Their values in a run: its stored ones, or today's until it has some. `stored` is store_btests__constants. #}
{% macro constants_of(run_id=none, stored=none) %}
    {% set values = {} %}
    {% for name, (value, _) in btests.evidence_constants().items() %}{% do values.update({name: value}) %}{% endfor %}
    {% set own = ' where predictor is null and run_id = ' ~ btests.text(run_id or '') %}
    {% for row in (btests.query_rows('select name, constant_value from ' ~ stored ~ own) if run_id else []) %}
        {% do values.update({row.name: row.constant_value | float}) %}
    {% endfor %}
    {{ return(values) }}
{% endmacro %}


{# What is measured of each signal in `train`. A run stores these too. #}
{% macro measured_constants() %}
    {{ return({
        'between_spread': 'How far partners differ from their segment.',
        'within_spread': 'How far a partner differs from itself, from block to block.',
        'weight': 'How much of a signal of its own it is.',
        'groups_in_use': 'The groups that hold any application.',
        'delay_weeks': 'How long after an application its flag is known, on average.',
        'partners': 'The partners that it was measured on.',
        'newcomer_pace': "A newcomer's applications a day.",
        'newcomer_share': "A newcomer's applications against the portfolio's size.",
    }) }}
{% endmacro %}


{#
    The post-hook of int_btests__constants. One statement stores all that a run lacks, so a new run and one of an
    earlier format get them alike. A half-loaded input is no history to measure.
#}
{% macro store_constants(scope_model) %}
    {% set run, stored = btests.row_of(scope_model), btests.earlier_build_of('store_btests__constants') %}
    {% set is_due = run.run_id and stored and flags.WHICH in ('run', 'build') and not run.missing_message %}
    {% if is_due and not flags.EMPTY and 'scale' not in btests.constants_of(run.run_id, stored) %}
        {% set columns = btests.store_parts().constants | join(', ') %}
        insert into {{ stored }} (run_id, {{ columns }})
        select {{ btests.text(run.run_id) }}, {{ columns }} from {{ this }}
    {% endif %}
{% endmacro %}
