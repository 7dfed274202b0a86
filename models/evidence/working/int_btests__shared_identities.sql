-- One row per application that has a phone or an applicant of a fraud confirmed elsewhere, and the days until that is
-- known. The values themselves never leave this query: the partner, the day and the checksum find the application.
{{ config(enabled=btests.has_input('applications')) }}
{% set relation, run = btests.input_relation('applications'), btests.row_of(ref('btests', 'int_btests__scope')) %}
{% set verdicts = ref('btests', 'stg_btests__investigations') %}
{% set flag = run.derived_flags | selectattr('derived', 'equalto', 'shared_with_fraud') | first %}
{% set identities = btests.identity_columns(relation, run.settings) if flag else [] %}

{% if not identities %}
    {{ btests.literal_rows(
        {'partner_id': 'text', 'applied_on': 'date', 'checksum': 'bigint', 'delay_days': 'integer'}, []
    ) }}
{% else %}
    {% set fields, year = btests.application_fields(relation, run.settings), run.constants.hold_days | int %}
    with

    typed as {{ btests.not_materialized() }} ({{ btests.select_fields(relation, fields) }}),

    given as {{ btests.not_materialized() }} (
        {% for column in identities %}
            {{ 'union all' if not loop.first }}
            select
                {{ btests.entity_id_columns() }}
                partner_id,
                applied_on,
                {{ btests.checksum_of(fields) }} as checksum,
                '{{ loop.index }}' || {{ column }} as shared_value
            from typed
            where {{ btests.within('applied_on', [
                [btests.day_after(run.first_read_day, -2 * year), run.first_day] | max, run.last_day
            ]) }}
        {% endfor %}
    ),

    frauds as (
        select
            found.partner_id,
            found.closed_on,
            found.fraud_from,
            found.fraud_until,
            coalesce(
                min({{ btests.add_days('cleared.closed_on', -1) }}), {{ btests.add_days('found.closed_on', year) }}
            ) as telling_until
        from {{ verdicts }} as found
        left join {{ verdicts }} as cleared
            on
                found.partner_id = cleared.partner_id
                and cleared.closed_on between
                {{ btests.add_days('found.closed_on', 1) }} and {{ btests.add_days('found.closed_on', year) }}
                and cleared.verdict = 'no_fraud'
        where found.verdict != 'no_fraud' and found.closed_on <= {{ btests.date(run.last_day) }}
        group by found.partner_id, found.closed_on, found.fraud_from, found.fraud_until
    ),

    -- What a fraud used in the year up to its verdict, or in those days of it that the verdict names.
    used as (
        select distinct
            copies.shared_value,
            copies.partner_id,
            verdicts.closed_on,
            verdicts.telling_until
        from ({{ btests.by_entity('given') }}) as copies
        inner join frauds as verdicts on copies.entity_id = verdicts.partner_id
        where
            copies.applied_on between {{ btests.add_days('verdicts.closed_on', -year) }} and verdicts.closed_on
            and copies.applied_on between
            coalesce(verdicts.fraud_from, copies.applied_on) and coalesce(verdicts.fraud_until, copies.applied_on)
    ),

    -- What many partners had used by then is a placeholder.
    telling as (
        select
            used.shared_value,
            used.partner_id,
            used.closed_on,
            used.telling_until
        from used
        inner join given on used.shared_value = given.shared_value
        where given.applied_on between {{ btests.add_days('used.closed_on', -year) }} and used.closed_on
        group by used.shared_value, used.partner_id, used.closed_on, used.telling_until
        having count(distinct given.partner_id) <= {{ btests.most_sharers() }}
    )

    select
        given.partner_id,
        given.applied_on,
        given.checksum,
        {{ btests.as_integer(
            'min(greatest(' ~ btests.days_between('given.applied_on', 'telling.closed_on') | trim ~ ', 0))'
        ) }} as delay_days
    from given
    inner join telling on given.shared_value = telling.shared_value and given.partner_id != telling.partner_id
    where
        given.applied_on between
        {{ btests.add_days('telling.closed_on', -flag.known_within) }} and telling.telling_until
    group by given.partner_id, given.applied_on, given.checksum
{% endif %}
