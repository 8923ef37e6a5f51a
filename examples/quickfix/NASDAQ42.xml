<fix type="FIX" major="4" minor="2" servicepack="0">
  <header>
    <field name="BeginString" required="Y" />
    <field name="BodyLength" required="Y" />
    <field name="MsgType" required="Y" />
    <field name="SenderCompID" required="Y" />
    <field name="TargetCompID" required="Y" />
    <field name="OnBehalfOfCompID" required="N" />
    <field name="DeliverToCompID" required="N" />
    <field name="SecureDataLen" required="N" />
    <field name="SecureData" required="N" />
    <field name="MsgSeqNum" required="Y" />
    <field name="SenderSubID" required="N" />
    <field name="SenderLocationID" required="N" />
    <field name="TargetSubID" required="N" />
    <field name="TargetLocationID" required="N" />
    <field name="OnBehalfOfSubID" required="N" />
    <field name="OnBehalfOfLocationID" required="N" />
    <field name="DeliverToSubID" required="N" />
    <field name="DeliverToLocationID" required="N" />
    <field name="PossDupFlag" required="N" />
    <field name="PossResend" required="N" />
    <field name="SendingTime" required="Y" />
    <field name="OrigSendingTime" required="N" />
    <field name="XmlDataLen" required="N" />
    <field name="XmlData" required="N" />
    <field name="MessageEncoding" required="N" />
    <field name="LastMsgSeqNumProcessed" required="N" />
    <field name="OnBehalfOfSendingTime" required="N" />
  </header>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N" />
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y" />
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y" />
      <field name="EndSeqNo" required="Y" />
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y" />
      <field name="RefTagID" required="N" />
      <field name="RefMsgType" required="N" />
      <field name="SessionRejectReason" required="N" />
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N" />
      <field name="NewSeqNo" required="Y" />
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ClOrdID" required="N" />
      <field name="OrigClOrdID" required="N" />
      <field name="ExecID" required="Y" />
      <field name="ExecTransType" required="Y" />
      <field name="ExecRefID" required="N" />
      <field name="ExecType" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="OrdRejReason" required="N" />
      <field name="ExecRestatementReason" required="N" />
      <field name="Account" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="Y" />
      <field name="MaturityDate" required="Y" />
      <field name="PutOrCall" required="Y" />
      <field name="StrikePrice" required="Y" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="OpenClose" required="Y" />
      <field name="CustomerOrFirm" required="Y" />
      <field name="LastShares" required="Y" />
      <field name="LastPx" required="Y" />
      <field name="LastMkt" required="N" />
      <field name="LeavesQty" required="Y" />
      <field name="CumQty" required="Y" />
      <field name="AvgPx" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="Text" required="N" />
      <field name="QuoteID" required="N" />
      <field name="MultiLegReportingType" required="N" />
      <field name="CrossID" required="N" />
      <field name="WorkingIndicator" required="N" />
      <field name="LegRefID" required="N" />
      <field name="AuctionType" required="N" />
      <field name="LiquidityIndicator" required="N" />
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="TransactTime" required="N" />
      <field name="CxlRejResponseTo" required="Y" />
      <field name="CxlRejReason" required="N" />
      <field name="Text" required="N" />
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y" />
      <field name="HeartBtInt" required="Y" />
      <field name="RawDataLength" required="N" />
      <field name="RawData" required="N" />
      <field name="ResetSeqNumFlag" required="N" />
      <field name="MaxMessageSize" required="N" />
      <field name="Password" required="N" />
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="HandlInst" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="Y" />
      <field name="StrikePrice" required="Y" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="OpenClose" required="Y" />
      <field name="CustomerOrFirm" required="Y" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExecInst" required="N" />
      <field name="RoutingStrategy" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="Account" required="N" />
      <field name="Text" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="Side" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="Y" />
        <field name="LegMaturityDate" required="Y" />
        <field name="LegStrikePrice" required="Y" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="Y" />
      </group>
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="HandlInst" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="Y" />
      <field name="StrikePrice" required="Y" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="OpenClose" required="Y" />
      <field name="CustomerOrFirm" required="Y" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="Account" required="N" />
      <field name="Text" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N" />
      <field name="RefMsgType" required="Y" />
      <field name="BusinessRejectRefID" required="N" />
      <field name="BusinessRejectReason" required="Y" />
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="NewOrderCross" msgtype="s" msgcat="app">
      <field name="CrossID" required="Y" />
      <field name="AuctionType" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="Price" required="Y" />
      <field name="TimeInForce" required="N" />
      <field name="TransactTime" required="Y" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="PutOrCall" required="Y" />
      <field name="StrikePrice" required="Y" />
      <group name="NoSides" required="Y">
        <field name="ClOrdID" required="Y" />
        <field name="Side" required="N" />
        <field name="CustomerOrFirm" required="Y" />
        <field name="OpenClose" required="N" />
        <field name="Account" required="N" />
        <field name="Text" required="N" />
        <field name="ExecBroker" required="N" />
        <field name="AllocAccount" required="N" />
        <field name="SecurityExchange" required="N" />
        <field name="ClearingFirm" required="N" />
        <field name="ClearingAccount" required="N" />
      </group>
    </message>
    <message name="NewOrderMultileg" msgtype="AB" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="CustomerOrFirm" required="Y" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExecInst" required="N" />
      <field name="Account" required="N" />
      <field name="Text" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
      <group name="NoLegs" required="Y">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="Y" />
        <field name="LegMaturityDate" required="Y" />
        <field name="LegStrikePrice" required="Y" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="Y" />
      </group>
    </message>
    <message name="MultilegOrderCancelReplace" msgtype="AC" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="CustomerOrFirm" required="Y" />
      <field name="Price" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireDate" required="N" />
      <field name="ExecInst" required="N" />
      <field name="Account" required="N" />
      <field name="Text" required="N" />
      <field name="ExecBroker" required="N" />
      <field name="AllocAccount" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ClearingFirm" required="N" />
      <field name="ClearingAccount" required="N" />
      <group name="NoLegs" required="Y">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="Y" />
        <field name="LegMaturityDate" required="Y" />
        <field name="LegStrikePrice" required="Y" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="Y" />
      </group>
    </message>
  </messages>
  <trailer>
    <field name="SignatureLength" required="N" />
    <field name="Signature" required="N" />
    <field name="CheckSum" required="Y" />
  </trailer>
  <components />
  <fields>
    <field number="1" name="Account" type="STRING" />
    <field number="6" name="AvgPx" type="FLOAT" />
    <field number="7" name="BeginSeqNo" type="INT" />
    <field number="8" name="BeginString" type="STRING" />
    <field number="9" name="BodyLength" type="INT" />
    <field number="10" name="CheckSum" type="STRING" />
    <field number="11" name="ClOrdID" type="STRING" />
    <field number="14" name="CumQty" type="FLOAT" />
    <field number="16" name="EndSeqNo" type="INT" />
    <field number="17" name="ExecID" type="STRING" />
    <field number="18" name="ExecInst" type="MULTIPLEVALUESTRING">
      <value enum="G" description="ALL_OR_NONE" />
      <value enum="f" description="INTERMARKET_SWEEP" />
    </field>
    <field number="19" name="ExecRefID" type="STRING" />
    <field number="20" name="ExecTransType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="CANCEL" />
      <value enum="2" description="CORRECT" />
      <value enum="3" description="STATUS" />
    </field>
    <field number="21" name="HandlInst" type="CHAR">
      <value enum="1" description="AUTOMATED_EXECUTION_NO_INTERVENTION" />
      <value enum="2" description="AUTOMATED_EXECUTION_INTERVENTION_OK" />
      <value enum="3" description="MANUAL_ORDER" />
    </field>
    <field number="30" name="LastMkt" type="STRING">
      <value enum="A" description="AMEX" />
      <value enum="B" description="BOX" />
      <value enum="C" description="CBOE" />
      <value enum="D" description="EMERALD" />
      <value enum="E" description="EDGX" />
      <value enum="H" description="GEMX" />
      <value enum="I" description="ISE" />
      <value enum="J" description="MRX" />
      <value enum="M" description="MIAX" />
      <value enum="N" description="ARCA" />
      <value enum="P" description="PEARL" />
      <value enum="Q" description="NASDAQ" />
      <value enum="S" description="SAPPHIRE" />
      <value enum="U" description="MEMX" />
      <value enum="W" description="C2" />
      <value enum="X" description="PHLX" />
      <value enum="Z" description="BZX" />
    </field>
    <field number="31" name="LastPx" type="FLOAT" />
    <field number="32" name="LastShares" type="FLOAT" />
    <field number="34" name="MsgSeqNum" type="INT" />
    <field number="35" name="MsgType" type="STRING" />
    <field number="36" name="NewSeqNo" type="INT" />
    <field number="37" name="OrderID" type="STRING" />
    <field number="38" name="OrderQty" type="FLOAT" />
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIALLY_FILLED" />
      <value enum="2" description="FILLED" />
      <value enum="3" description="DONE_FOR_DAY" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="7" description="STOPPED" />
      <value enum="8" description="REJECTED" />
      <value enum="9" description="SUSPENDED" />
      <value enum="A" description="PENDING_NEW" />
      <value enum="B" description="CALCULATED" />
      <value enum="C" description="EXPIRED" />
      <value enum="D" description="ACCEPTED_FOR_BIDDING" />
      <value enum="E" description="PENDING_REPLACE" />
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET" />
      <value enum="2" description="LIMIT" />
      <value enum="3" description="STOP" />
      <value enum="4" description="STOP_LIMIT" />
    </field>
    <field number="41" name="OrigClOrdID" type="STRING" />
    <field number="43" name="PossDupFlag" type="BOOLEAN" />
    <field number="44" name="Price" type="FLOAT" />
    <field number="45" name="RefSeqNum" type="INT" />
    <field number="49" name="SenderCompID" type="STRING" />
    <field number="50" name="SenderSubID" type="STRING" />
    <field number="52" name="SendingTime" type="UTCTIMESTAMP" />
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
      <value enum="3" description="BUY_MINUS" />
      <value enum="4" description="SELL_PLUS" />
      <value enum="5" description="SELL_SHORT" />
      <value enum="6" description="SELL_SHORT_EXEMPT" />
      <value enum="7" description="UNDISCLOSED" />
      <value enum="8" description="CROSS" />
      <value enum="9" description="CROSS_SHORT" />
    </field>
    <field number="55" name="Symbol" type="STRING" />
    <field number="56" name="TargetCompID" type="STRING" />
    <field number="57" name="TargetSubID" type="STRING" />
    <field number="58" name="Text" type="STRING" />
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY" />
      <value enum="1" description="GOOD_TILL_CANCEL" />
      <value enum="2" description="AT_THE_OPENING" />
      <value enum="3" description="IMMEDIATE_OR_CANCEL" />
      <value enum="4" description="FILL_OR_KILL" />
      <value enum="6" description="GOOD_TILL_DATE" />
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP" />
    <field number="76" name="ExecBroker" type="STRING" />
    <field number="77" name="OpenClose" type="CHAR">
      <value enum="C" description="CLOSE" />
      <value enum="O" description="OPEN" />
    </field>
    <field number="79" name="AllocAccount" type="STRING" />
    <field number="89" name="Signature" type="DATA" />
    <field number="90" name="SecureDataLen" type="INT" />
    <field number="91" name="SecureData" type="DATA" />
    <field number="93" name="SignatureLength" type="INT" />
    <field number="95" name="RawDataLength" type="INT" />
    <field number="96" name="RawData" type="DATA" />
    <field number="97" name="PossResend" type="BOOLEAN" />
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE" />
      <value enum="1" description="PKCS" />
      <value enum="2" description="DES" />
      <value enum="3" description="PKCSDES" />
      <value enum="4" description="PGPDES" />
      <value enum="5" description="PGPDESMD5" />
      <value enum="6" description="PEM" />
    </field>
    <field number="99" name="StopPx" type="FLOAT" />
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE_TO_CANCEL" />
      <value enum="1" description="UNKNOWN_ORDER" />
      <value enum="2" description="BROKER_CREDIT" />
      <value enum="3" description="ORDER_ALREADY_IN_PENDING_STATUS" />
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="BROKER_CREDIT" />
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="3" description="ORDER_EXCEEDS_LIMIT" />
      <value enum="4" description="TOO_LATE_TO_ENTER" />
      <value enum="5" description="UNKNOWN_ORDER" />
      <value enum="6" description="DUPLICATE_ORDER" />
      <value enum="7" description="DUPLICATE_OF_A_VERBALLY_COMMUNICATED_ORDER" />
      <value enum="8" description="STALE_ORDER" />
    </field>
    <field number="108" name="HeartBtInt" type="INT" />
    <field number="111" name="MaxFloor" type="FLOAT" />
    <field number="112" name="TestReqID" type="STRING" />
    <field number="115" name="OnBehalfOfCompID" type="STRING" />
    <field number="116" name="OnBehalfOfSubID" type="STRING" />
    <field number="117" name="QuoteID" type="STRING" />
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP" />
    <field number="123" name="GapFillFlag" type="BOOLEAN" />
    <field number="128" name="DeliverToCompID" type="STRING" />
    <field number="129" name="DeliverToSubID" type="STRING" />
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN" />
    <field number="142" name="SenderLocationID" type="STRING" />
    <field number="143" name="TargetLocationID" type="STRING" />
    <field number="144" name="OnBehalfOfLocationID" type="STRING" />
    <field number="145" name="DeliverToLocationID" type="STRING" />
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIAL_FILL" />
      <value enum="2" description="FILL" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="A" description="PENDING_NEW" />
      <value enum="E" description="PENDING_REPLACE" />
      <value enum="I" description="STOP_ELECTED" />
    </field>
    <field number="151" name="LeavesQty" type="FLOAT" />
    <field number="167" name="SecurityType" type="STRING">
      <value enum="OPT" description="OPTION" />
      <value enum="MLEG" description="MULTILEG" />
    </field>
    <field number="200" name="MaturityMonthYear" type="MONTHYEAR" />
    <field number="201" name="PutOrCall" type="INT">
      <value enum="0" description="PUT" />
      <value enum="1" description="CALL" />
    </field>
    <field number="202" name="StrikePrice" type="FLOAT" />
    <field number="204" name="CustomerOrFirm" type="INT">
      <value enum="0" description="CUSTOMER" />
      <value enum="1" description="FIRM" />
      <value enum="2" description="BROKER_DEALER" />
      <value enum="4" description="AWAY_MAKER" />
      <value enum="5" description="HOME_MAKER" />
      <value enum="7" description="JOINT_BACK_OFFICE" />
      <value enum="8" description="PROFESSIONAL" />
    </field>
    <field number="205" name="MaturityDay" type="INT" />
    <field number="207" name="SecurityExchange" type="STRING" />
    <field number="212" name="XmlDataLen" type="INT" />
    <field number="213" name="XmlData" type="DATA" />
    <field number="347" name="MessageEncoding" type="STRING">
      <value enum="EUC-JP" description="EUCJP" />
      <value enum="ISO-2022-JP" description="ISO2022_JP" />
      <value enum="Shift_JIS" description="SHIFT_JIS" />
      <value enum="UTF-8" description="UTF8" />
    </field>
    <field number="354" name="EncodedTextLen" type="INT" />
    <field number="355" name="EncodedText" type="DATA" />
    <field number="369" name="LastMsgSeqNumProcessed" type="INT" />
    <field number="370" name="OnBehalfOfSendingTime" type="UTCTIMESTAMP" />
    <field number="371" name="RefTagID" type="INT" />
    <field number="372" name="RefMsgType" type="STRING" />
    <field number="373" name="SessionRejectReason" type="INT">
      <value enum="0" description="INVALID_TAG_NUMBER" />
      <value enum="1" description="REQUIRED_TAG_MISSING" />
      <value enum="10" description="SENDING_TIME_ACCURACY_PROBLEM" />
      <value enum="11" description="INVALID_MSG_TYPE" />
      <value enum="2" description="TAG_NOT_DEFINED_FOR_THIS_MESSAGE_TYPE" />
      <value enum="3" description="UNDEFINED_TAG" />
      <value enum="4" description="TAG_SPECIFIED_WITHOUT_A_VALUE" />
      <value enum="5" description="VALUE_IS_INCORRECT" />
      <value enum="6" description="INCORRECT_DATA_FORMAT_FOR_VALUE" />
      <value enum="7" description="DECRYPTION_PROBLEM" />
      <value enum="8" description="SIGNATURE_PROBLEM" />
      <value enum="9" description="COMP_ID_PROBLEM" />
    </field>
    <field number="378" name="ExecRestatementReason" type="INT">
      <value enum="0" description="GT_CORPORATE_ACTION" />
      <value enum="1" description="GT_RENEWAL" />
      <value enum="2" description="VERBAL_CHANGE" />
      <value enum="3" description="REPRICING_OF_ORDER" />
      <value enum="4" description="BROKER_OPTION" />
      <value enum="5" description="PARTIAL_DECLINE_OF_ORDER_QTY" />
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING" />
    <field number="380" name="BusinessRejectReason" type="INT">
      <value enum="0" description="OTHER" />
      <value enum="1" description="UNKNOWN_ID" />
      <value enum="2" description="UNKNOWN_SECURITY" />
      <value enum="3" description="UNSUPPORTED_MESSAGE_TYPE" />
      <value enum="4" description="APPLICATION_NOT_AVAILABLE" />
      <value enum="5" description="CONDITIONALLY_REQUIRED_FIELD_MISSING" />
    </field>
    <field number="383" name="MaxMessageSize" type="INT" />
    <field number="432" name="ExpireDate" type="LOCALMKTDATE" />
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="ORDER_CANCEL_REQUEST" />
      <value enum="2" description="ORDER_CANCEL" />
    </field>
    <field number="439" name="ClearingFirm" type="STRING" />
    <field number="440" name="ClearingAccount" type="STRING" />
    <field number="442" name="MultiLegReportingType" type="CHAR">
      <value enum="1" description="SINGLE_SECURITY" />
      <value enum="2" description="INDIVIDUAL_LEG_OF_A_MULTI_LEG_SECURITY" />
      <value enum="3" description="MULTI_LEG_SECURITY" />
    </field>
    <field number="541" name="MaturityDate" type="LOCALMKTDATE" />
    <field number="548" name="CrossID" type="STRING" />
    <field number="552" name="NoSides" type="NUMINGROUP">
      <value enum="1" description="ONE_SIDE" />
      <value enum="2" description="BOTH_SIDES" />
    </field>
    <field number="554" name="Password" type="STRING" />
    <field number="555" name="NoLegs" type="NUMINGROUP" />
    <field number="564" name="LegPositionEffect" type="CHAR">
      <value enum="O" description="OPEN" />
      <value enum="C" description="CLOSE" />
    </field>
    <field number="600" name="LegSymbol" type="STRING" />
    <field number="608" name="LegCFICode" type="STRING">
      <value enum="OC" description="CALL" />
      <value enum="OP" description="PUT" />
    </field>
    <field number="611" name="LegMaturityDate" type="LOCALMKTDATE" />
    <field number="612" name="LegStrikePrice" type="FLOAT" />
    <field number="623" name="LegRatioQty" type="FLOAT" />
    <field number="624" name="LegSide" type="CHAR" />
    <field number="636" name="WorkingIndicator" type="BOOLEAN" />
    <field number="654" name="LegRefID" type="STRING" />
    <field number="847" name="RoutingStrategy" type="STRING">
      <value enum="DNR" description="DO_NOT_ROUTE" />
      <value enum="FIND" description="FIND" />
      <value enum="SRCH" description="SEARCH" />
      <value enum="POST" description="POST_ONLY" />
    </field>
    <field number="9373" name="AuctionType" type="CHAR">
      <value enum="Q" description="QCC" />
    </field>
    <field number="9730" name="LiquidityIndicator" type="INT">
      <value enum="1" description="MAKER" />
      <value enum="2" description="TAKER" />
      <value enum="6" description="OPENING" />
      <value enum="8" description="EXPOSED_ORDER" />
      <value enum="9" description="RESPONSE" />
      <value enum="10" description="ROUTED" />
      <value enum="12" description="COMPLEX_MAKER" />
      <value enum="13" description="COMPLEX_TAKER" />
      <value enum="18" description="COMPLEX_LEGGING_IN" />
      <value enum="19" description="MET_BY_LEGGING" />
      <value enum="41" description="QCC" />
    </field>
  </fields>
</fix>
