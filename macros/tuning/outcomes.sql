{# Whether an application is a loan whose outcome counts as known. #}
{% macro is_known_loan(known_until, has_amount=true) %}
    {% if known_until is none %}{{ return('1 = 0') }}{% endif %}
    {{ return('defaulted is not null and applied_on <= ' ~ btests.date(known_until) ~ (' and amount is not null' if has_amount else '')) }}
{% endmacro %}


{#
    SQL for what one observation adds to the numerator and the denominator of a target. Running totals are
    joined as `opened` (the day before the window), `closed` (its last day) and `settled` (day L).
#}
{% macro target_terms(target, potential_loss) %}
    {{ return({
        'potential_loss': (potential_loss, '1'),
        'default_rate': ('closed.defaults - opened.defaults', 'closed.contracts - opened.contracts'),
        'blocked_share': ('case when settled.blockings > closed.blockings then 1 else 0 end', '1'),
    }[target]) }}
{% endmacro %}
